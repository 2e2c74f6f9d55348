//! The table of our times against the peers'.

use anyhow::Result;

use super::contest::Finish;
use crate::markdown::{self, digits, duration};
use crate::measure::Spread;

/// Our seconds and each peer's finish, on one instance.
pub struct Round {
    pub ours: f64,
    pub peers: Vec<(&'static str, Finish)>,
}

impl Round {
    pub fn pair(ours: f64, peer: &'static str, theirs: f64) -> Self {
        Self { ours, peers: vec![(peer, Finish::Solved(theirs))] }
    }

    /// Times both sides in turn, and keeps the best of each. For short work, a busy moment of the
    /// host would otherwise fall on one side alone.
    pub fn in_turns(
        mut ours: impl FnMut() -> Result<f64>,
        peer: &'static str,
        mut theirs: impl FnMut() -> Result<f64>,
    ) -> Result<Self> {
        let mut best = [f64::INFINITY; 2];
        for _ in 0..5 {
            best = [best[0].min(ours()?), best[1].min(theirs()?)];
        }
        Ok(Self::pair(best[0], peer, best[1]))
    }

    /// The fastest peer's seconds. If none found the answer, the least that one spent in vain.
    fn fastest(&self) -> f64 {
        let finishes = || self.peers.iter().map(|peer| peer.1);
        let solved = finishes().filter_map(Finish::solved).reduce(f64::min);
        solved.unwrap_or_else(|| Spread::of(finishes().map(Finish::seconds)).least)
    }
}

pub struct Row {
    pub work: String,
    pub rounds: Vec<Round>,
}

impl Row {
    fn speed_up(&self) -> Spread {
        Spread::of(self.rounds.iter().map(|round| round.fastest() / round.ours))
    }

    pub fn cells(&self) -> [String; 4] {
        let (ours, ratio) = (Spread::of(self.rounds.iter().map(|r| r.ours)), self.speed_up());
        let [least, median, most] = [ratio.least, ratio.median, ratio.most].map(digits);
        let range =
            if self.rounds.len() > 1 { format!(" ({least}–{most})") } else { String::new() };
        let (peers, speed_up) = (self.peers().join("; "), format!("**{median}×**{range}"));
        [self.work.clone(), duration(ours.median), peers, speed_up]
    }

    /// The row with only its fastest peer, and with the ratio in words.
    fn brief(&self) -> [String; 4] {
        let ([work, ours, ..], ratio) = (self.cells(), self.speed_up().median);
        let word = if ratio >= 1.0 { "faster" } else { "slower" };
        let verdict = format!("{}× {word}", digits(ratio.max(1.0 / ratio)));
        [work, ours, self.peers().into_iter().take(1).collect(), verdict]
    }

    /// Each peer's median time, fastest first.
    fn peers(&self) -> Vec<String> {
        let count = self.rounds.first().map_or(0, |round| round.peers.len());
        let mut peers: Vec<_> = (0..count)
            .map(|index| {
                let finishes = || self.rounds.iter().map(|round| round.peers[index].1);
                let unsolved = finishes().any(|finish| finish.solved().is_none());
                let seconds = Spread::of(finishes().map(Finish::seconds)).median;
                (unsolved, seconds, self.rounds[0].peers[index].0)
            })
            .collect();
        peers.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let describe = |(unsolved, seconds, name)| {
            format!("{name} {}{}", if unsolved { "≥ " } else { "" }, duration(seconds))
        };
        peers.into_iter().map(describe).collect()
    }
}

pub fn table(rows: &[Row]) -> String {
    let header = ["work", "graal", "against", "speed-up (least–most)"];
    markdown::table(header, rows.iter().map(Row::cells))
}

pub fn summary<'a>(rows: impl Iterator<Item = &'a Row>) -> String {
    markdown::table(["work", "graal", "fastest other solver", "graal is"], rows.map(Row::brief))
}

#[cfg(test)]
mod tests {
    use super::Finish::{Solved, Unsolved};
    use super::*;

    #[test]
    fn the_ratio_is_to_the_fastest_right_answer_on_each_instance() {
        let round = |a, b| Round { ours: 2.0, peers: vec![("A", a), ("B", b)] };
        let rounds = vec![
            round(Unsolved(1.0), Solved(8.0)),
            round(Solved(4.0), Solved(9.0)),
            round(Solved(30.0), Solved(20.0)),
        ];
        let row = Row { work: "w".into(), rounds };
        let expected = ["w", "2.00 s", "B 9.00 s; A ≥ 4.00 s", "**4.00×** (2.00–10.0)"];
        assert_eq!(row.cells(), expected);
    }

    #[test]
    fn a_loss_is_called_one() {
        let row = Row { work: "w".into(), rounds: vec![Round::pair(4.0, "A", 1.0)] };
        assert_eq!(row.brief(), ["w", "4.00 s", "A 1.00 s", "4.00× slower"]);
        assert_eq!(row.cells()[3], "**0.250×**");
    }
}
