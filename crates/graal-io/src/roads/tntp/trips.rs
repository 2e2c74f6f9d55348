//! A TNTP file of trips: `Origin 1`, then `2 : 100.0;` for each destination.

use super::metadata::{PADDING, Parts, has_metadata};
use super::rows::whole_number;
use crate::error::Result;
use crate::number;
use crate::roads::fields::counted;
use crate::roads::trip_list::TripList;
use crate::text::Text;

/// What follows the word that begins an origin's block.
fn after_origin(bare: &str) -> Option<&str> {
    let (word, rest) = bare.split_at_checked("origin".len())?;
    let rest = rest.trim_start_matches(PADDING);
    (word.eq_ignore_ascii_case("origin") && rest.starts_with(|c: char| c.is_ascii_digit()))
        .then_some(rest)
}

fn is_data(bare: &str) -> bool {
    after_origin(bare).is_some()
        || (bare.starts_with(|c: char| c.is_ascii_digit()) && bare.contains(':'))
}

pub(in crate::roads) fn lists_trips(text: &Text) -> bool {
    let mut lines = Parts::new(text, |bare| !bare.is_empty() && !bare.starts_with('~')).lines();
    let opens_block = |(_, line): (usize, &str)| after_origin(line.trim_matches(PADDING)).is_some();
    has_metadata(text)
        || (lines.next().is_some_and(opens_block)
            && lines.take(100).any(|line| line.1.contains(':')))
}

pub(in crate::roads) fn trips(text: &Text, class: &str) -> Result<TripList> {
    let parts = Parts::new(text, is_data);
    let mut list = TripList::new(class, text.whole());
    let mut origin = None;
    for (number, line) in parts.lines() {
        let mut rest = line.trim_matches(PADDING);
        if let Some(block) = after_origin(rest) {
            let zone = zone(text, take_word(block, &mut rest))?;
            list.push([zone; 2], 0.0, None);
            origin = Some(zone);
        }
        while !rest.is_empty() {
            let origin =
                origin.ok_or_else(|| text.at(rest).expected("`Origin` and a zone", rest))?;
            let destination = zone(text, take_word(rest, &mut rest))?;
            let colon = || text.at(rest).expected("a colon and a number of trips", rest);
            let entry =
                rest.strip_prefix(':').ok_or_else(colon)?.trim_start_matches([' ', '\t', ',']);
            let word = take_word(entry, &mut rest);
            let trips = number::strict(word).filter(|&trips| trips >= 0.0);
            let wrong = || text.at(word).expected("a number of trips of 0 or more", word);
            list.push([origin, destination], trips.ok_or_else(wrong)?, Some(number));
        }
    }
    if origin.is_none() {
        return Err(text
            .whole()
            .invalid("expected trips, found no line that starts with `Origin`"));
    }
    parts.note_titles(None);
    list.declared = parts.count("NUMBER OF ZONES")?;
    check_counts(&parts, &list)?;
    Ok(list)
}

/// The first word of `text`, with `rest` set to the start of the next.
fn take_word<'a>(text: &'a str, rest: &mut &'a str) -> &'a str {
    let end = text.find(|c| c == ':' || PADDING.contains(&c)).unwrap_or(text.len());
    *rest = text[end..].trim_start_matches(PADDING);
    &text[..end]
}

fn zone<'a>(text: &Text, word: &'a str) -> Result<&'a str> {
    match word.parse::<u64>() {
        Ok(_) => Ok(whole_number(word)),
        Err(_) => Err(text.at(word).expected("the number of a zone", word)),
    }
}

/// A total that is far off is the sign of a file that was cut short.
fn check_counts(parts: &Parts<'_>, list: &TripList) -> Result<()> {
    if let Some(declared) = list.declared.filter(|&declared| list.zones.len() > declared) {
        let is_beyond = |zone: &str| zone.parse().is_ok_and(|number: usize| number > declared);
        let what = format!("a zone up to the <NUMBER OF ZONES>, {declared}");
        return Err(match list.zones.iter().position(is_beyond) {
            Some(zone) => list.place(zone).expected(&what, &list.zones[zone]),
            None => parts.differs("NUMBER OF ZONES", list.zones.len()),
        });
    }
    let Some(declared) = parts.value("TOTAL OD FLOW").and_then(number::strict) else {
        return Ok(());
    };
    let total: f64 = list.trips.iter().map(|trip| trip.2).sum();
    let within: f64 = list.trips.iter().filter(|trip| trip.0 == trip.1).map(|trip| trip.2).sum();
    // Some count the trips within a zone, some do not, and some round.
    let miss = (total - declared).abs().min((total - within - declared).abs()) - 0.5;
    if miss > 1e-2 * declared {
        return Err(parts.differs("TOTAL OD FLOW", counted(total, "trip")));
    } else if miss > 1e-5 * declared {
        let found = counted(total, "trip");
        parts.text.note(format_args!("<TOTAL OD FLOW> is {declared}, but the file has {found}"));
    }
    Ok(())
}
