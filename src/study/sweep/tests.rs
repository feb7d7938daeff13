use std::fs;

use super::journal::Journal;
use super::{Sheet, Status};

const HEADER: &str = "point,\"gap\",status,\"bodies.a.force (N)\",\"bodies.ä.force (N)\",message,format,points,fingerprint\n";
const FIRST: &str = "1,2,ok,0.25,-1.5e-7,\"\",1,2,0123456789abcdef\n";
const SECOND: &str = "2,\"'-g\",failed,,,\"no gap, at 5 µm\",1,2,0123456789abcdef\n";

fn whole() -> String {
    [HEADER, FIRST, SECOND].concat()
}

fn parse(text: &str) -> Sheet {
    Sheet::parse("a.csv", text.as_bytes()).unwrap()
}

/// Opens a file of these bytes as a sweep does. Gives any refusal, and what the file then holds.
fn resume(bytes: &[u8]) -> (Option<String>, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, bytes).unwrap();
    let mut blank = Sheet { rows: Default::default(), ..parse(&whole()) };
    let refusal = Journal::open(&path, &mut blank).err().map(|error| error.message().to_owned());
    (refusal, fs::read(&path).unwrap())
}

#[test]
fn a_kill_at_any_byte_loses_only_the_row_being_written() {
    let whole = whole();
    for cut in HEADER.len()..=whole.len() {
        // A row that lacks only its line ending is all there.
        let rows = [HEADER.len() + FIRST.len(), whole.len()].map(|end| usize::from(cut + 1 >= end));
        let kept = [HEADER, FIRST, SECOND][..=rows[0] + rows[1]].concat();
        assert_eq!(Sheet::parse("a.csv", &whole.as_bytes()[..cut]).unwrap().csv(), kept, "{cut}");
    }
    assert_eq!(resume(&whole.as_bytes()[..whole.len() - 9]).1, [HEADER, FIRST].concat().as_bytes());
}

#[test]
fn any_encoding_and_line_ending_resumes() {
    let whole = whole();
    let utf16 = format!("\u{feff}{whole}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = encoding_rs::WINDOWS_1252.encode(&whole).0.into_owned();
    let texts = [whole.replace('\n', "\r\n"), whole.replace('\n', "\r"), whole.clone() + ",,\n"];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, latin]) {
        assert_eq!(resume(&bytes), (None, whole.clone().into_bytes()));
    }
}

#[test]
fn figures_that_a_spreadsheet_saved_are_kept_but_marked() {
    let saved = [HEADER, FIRST].concat().replace('"', "").replace("-1.5e-7", "-1.50E-07");
    let (refusal, bytes) = resume(saved.as_bytes());
    assert_eq!(refusal, None);
    let row = &Sheet::parse("a.csv", &bytes).unwrap().rows[&0];
    assert_eq!((row.status, &row.figures[..]), (Status::Ok, &[Some(0.25), Some(-1.5e-7)][..]));
    assert!(row.message.contains("may have rounded"));
}

#[test]
fn a_file_that_the_user_changed_is_refused_and_kept() {
    for (text, reason) in [
        (whole() + "the best so far", "expected 9 columns, found 1"),
        (whole().replace(',', ";"), "columns of the sweep"),
        (whole().replace("fingerprint", "fingerprint,notes"), "columns of the sweep"),
        (whole().replace("(N)", "(kN)"), "other headings"),
        (whole().replace("0.25", "25%"), "a number under `bodies.a.force`, found `25%`"),
        ([HEADER, &FIRST.trim_end().replace("ok", "best")].concat(), "under `status`"),
    ] {
        let (refusal, bytes) = resume(text.as_bytes());
        assert!(refusal.as_ref().is_some_and(|text| text.contains(reason)), "{refusal:?}");
        assert_eq!(bytes, text.as_bytes());
    }
}

#[test]
fn the_guard_against_formulas_stays_in_the_file() {
    assert_eq!(parse(&whole()).objects()[1]["parameters"]["gap"], "-g");
}

#[test]
fn a_short_name_selects_the_figure_of_every_body() {
    let select = |name: &str| parse(&whole()).select(&[name.into()]).unwrap();
    assert_eq!((select("force"), select("ä.force")), (vec![0, 1], vec![1]));
}
