//! Workbooks, and cells in memory.

use graal_io::{Cell, Decimal, Input, Weights};
use rstest::rstest;

use crate::samples::zip;
use crate::{FIRMS, assert_says, edges, input, options, rows, sheet};

/// A workbook of named sheets. Each has cells such as `B2=1.5`, `B2='text` or `B2=<f>1</f>`.
fn xlsx(sheets: &[(&str, &str)], settings: &str) -> Input {
    let cell = |cell: &str| match cell.split_once('=').unwrap() {
        (at, value) if value.starts_with('\'') => {
            format!("<c r='{at}' t='inlineStr'><is><t>{}</t></is></c>", &value[1..])
        }
        (at, value) if value.starts_with('#') => format!("<c r='{at}' t='e'><v>{value}</v></c>"),
        (at, value) if value.starts_with('<') => format!("<c r='{at}'>{value}</c>"),
        (at, value) => format!("<c r='{at}'><v>{value}</v></c>"),
    };
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind, to: &str| {
        format!("<Relationship Id='{id}' Type='{KIND}/{kind}' Target='{to}'/>")
    };
    let (mut files, mut list, mut links) = (Vec::new(), String::new(), String::new());
    for (index, (name, cells)) in sheets.iter().enumerate() {
        let (id, path) = (format!("r{index}"), format!("worksheets/{index}.xml"));
        let cells: String = cells.split_terminator(' ').map(cell).collect();
        let xml = format!("<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>");
        files.push((format!("xl/{path}"), xml));
        list += &format!("<sheet name='{name}' r:id='{id}'/>");
        links += &link(&id, "worksheet", &path);
    }
    let book = format!("<workbook xmlns:r='{KIND}'><sheets>{list}</sheets>{settings}</workbook>");
    let root = link("r", "officeDocument", "xl/workbook.xml");
    files.push(("xl/workbook.xml".into(), book));
    for (path, links) in [("xl/_rels/workbook.xml.rels", links), ("_rels/.rels", root)] {
        files.push((path.into(), format!("<Relationships>{links}</Relationships>")));
    }
    input(zip(&files))
}

fn one_sheet(cells: &str) -> Input {
    xlsx(&[("S", cells)], "")
}

/// Each was saved by LibreOffice, with a title, a margin, two formulas and an empty sheet.
#[rstest]
#[case::xlsx(include_bytes!("../files/payoffs.xlsx"))]
#[case::xls(include_bytes!("../files/payoffs.xls"))]
#[case::ods(include_bytes!("../files/payoffs.ods"))]
fn every_kind_of_workbook_gives_the_same_matrix(#[case] bytes: &[u8]) {
    let matrix = input(bytes).matrix().unwrap();
    assert_eq!(matrix.row_labels.as_deref().unwrap(), ["#1", "{}"]);
    assert_eq!(matrix.column_labels.as_deref().unwrap(), ["left", "far\nright"]);
    assert_eq!(matrix.into_dense().unwrap(), [3.0, -0.25, -2.125, 4.0]);
    assert!(input(zip(&[("book", bytes)])).options(sheet("payoffs")).matrix().is_ok());
}

#[test]
fn one_of_several_sheets_must_be_named() {
    let book = xlsx(&[("2024", "A1=1"), ("Blank", "A1='"), ("2025", "C7=2")], "");
    assert_says(book.clone().matrix(), "2 sheets: `2024`, `2025`; name one with --sheet");
    assert_says(book.clone().options(sheet("Blank")).matrix(), "not among the sheets with data");
    assert_eq!(rows(book.options(sheet("2025"))), [[2.0]]);
}

#[rstest]
#[case::hole("B2=1 C2=2 B3=3", "file, sheet `S`, cell C3: expected a finite number, found nothing")]
#[case::error("Z1=1 AA1=2 Z2=3 AA2=#DIV/0!", "cell AA2: expected a finite number, found `#DIV/0!`")]
#[case::below_a_line_break("A1='a\nb B1=1 A2='c B2='x A3='d B3=1", "cell B2")]
#[case::bare_formula("A1=1 A2=<f>A1</f>", "cell A2: this formula has no stored value")]
#[case::text_beside_numbers("A1='1,5 A2=2.125", "cell A1: expected a number with a decimal point")]
#[case::thousands_or_decimals("A1='1,500 A2=2", "--decimal")]
#[case::totals("A1='a B1=1 A2='b B2=2 A3='Total B3=3", "cell A3: `Total` could label totals")]
#[case::out_of_order("A2=1 A1=2", "cell A1")]
#[case::far_apart("A1=1 XFD1048576=2", "cell")]
fn a_fault_names_its_cell(#[case] cells: &str, #[case] words: &str) {
    assert_says(one_sheet(cells).matrix(), words);
}

#[test]
fn a_formula_that_was_never_calculated_is_not_zero() {
    let cells = [("S", "A1=1 A2=<f>A1-1</f><v>0</v>")];
    assert_eq!(rows(xlsx(&cells, "")), [[1.0], [0.0]]);
    assert_says(xlsx(&cells, "<calcPr fullCalcOnLoad=\"1\"/>").matrix(), "no stored value");
    let by_xlwt = include_bytes!("../files/uncalculated.xls");
    assert_says(input(by_xlwt).matrix(), "cell A2: this formula has no stored value");
}

#[test]
fn options_apply_to_a_sheet() {
    let told = options(|o| (o.decimal, o.skip) = (Some(Decimal::Comma), 1));
    assert_eq!(rows(one_sheet("A1='a\nb B1=7 A2='1,5 A3=2.125").options(told)), [[1.5], [2.125]]);
}

#[test]
fn a_sheet_may_hold_a_table_or_edges() {
    let firms = one_sheet("B2='cost C2='capacity B3=1 C3=5 B5=2").table(&FIRMS).unwrap();
    assert_eq!(firms.column("capacity").unwrap(), [5.0, f64::INFINITY]);
    assert_eq!(firms.place(1, "cost").to_string(), "file, sheet `S`, cell B5");
    let roads = one_sheet("A1=1 B1='#a C1=0.5 A2='#a B2='\"b\" C2=1e-300");
    let network = roads.network(&Weights::Detect).unwrap();
    assert_eq!(edges(&network), format!("1-#a:0.5 #a-\"b\":{}", 1e-300));
}

#[test]
fn cells_in_memory_mean_what_a_file_does() {
    let row = |firm, cost, capacity| [capacity, Cell::Text(firm), cost];
    let cells = [
        row("#1", Cell::Number(0.1), Cell::Empty),
        row("a\tb", Cell::Text("1/4"), Cell::Integer(7)),
    ];
    let frame = Input::from_cells("firms", &["Capacity (t)", "firm", "COST"], cells).unwrap();
    let table = frame.table(&FIRMS).unwrap();
    assert_eq!(table.column("cost").unwrap(), [0.1, 0.25]);
    assert_eq!(table.column("capacity").unwrap(), [f64::INFINITY, 7.0]);
    assert_eq!(table.place(1, "cost").to_string(), "firms, row 1, column `COST`");
    assert_eq!(
        (table.label_column, table.labels.unwrap()),
        (Some(1), vec!["#1".into(), "a\tb".into()])
    );
}

/// An .xls file has no checksum, so a changed byte may well give other numbers.
#[test]
fn a_damaged_workbook_is_an_error_and_no_panic() {
    let whole = include_bytes!("../files/payoffs.xls");
    let is_refused = |&at: &usize| {
        let mut bytes = *whole;
        bytes[at] = 0;
        input(bytes).matrix().is_err()
    };
    assert!((0..whole.len()).filter(|&at| whole[at] != 0).filter(is_refused).count() > 100);
}
