use rust_xlsxwriter::Format;

use super::{assert_says, assert_sheet, books::*};

/// The rows in each format. A merge is its first and last row, and its first and last column.
fn merged(rows: &[&str], merges: &[[u16; 4]]) -> [Vec<u8>; 3] {
    let cells = || {
        let rows = (0_u16..).zip(rows);
        rows.flat_map(|(r, row)| (0_u16..).zip(row.split(',')).map(move |(c, text)| (r, c, text)))
    };
    let new = xlsx(|sheet| {
        for &[top, bottom, left, right] in merges {
            sheet.merge_range(top.into(), left, bottom.into(), right, "", &Format::new()).unwrap();
        }
        cells().for_each(|(row, column, text)| _ = sheet.write(row.into(), column, text));
    });
    let texts = cells().map(|(row, column, text)| {
        record(0x0204, &[&words(&[row, column, 0, text.len() as u16]), &[0], text.as_bytes()])
    });
    let ranges = record(0x00E5, &[&words(&[merges.len() as u16]), &words(merges.as_flattened())]);
    let mut open = vec![String::new(); rows.len()];
    for (row, column, text) in cells() {
        let merge = merges.iter().find(|merge| (merge[0], merge[2]) == (row, column));
        let spans = merge.map_or(String::new(), |merge| {
            let (down, across) = (merge[1] - row + 1, merge[3] - column + 1);
            format!(
                "table:number-rows-spanned=\"{down}\" table:number-columns-spanned=\"{across}\""
            )
        });
        open[usize::from(row)] += &cell(&format!("office:value-type=\"string\" {spans}"), text);
    }
    let open: Vec<_> = open.iter().map(|cells| row(&[cells])).collect();
    [new, xls(&[], &texts.chain([ranges]).collect::<Vec<_>>()), ods(&open)]
}

#[track_caller]
fn assert_rows(rows: &[&str], merges: &[[u16; 4]], outline: &str) {
    merged(rows, merges).iter().for_each(|book| _ = assert_sheet(book, outline, &[]));
}

#[test]
fn a_row_of_copies_alone_is_no_row() {
    let rows = ["Title", "", "student,school", "", "Ana,Elm", "", ",Oak"];
    let merges = [[0, 1, 0, 1], [2, 3, 0, 0], [2, 3, 1, 1], [4, 9, 0, 0]];
    assert_rows(&rows, &merges, "1:Title 3:student,school 5:Ana,Elm 7:Ana,Oak");
    let corrections =
        merged(&rows, &merges).map(|book| super::read(&book).unwrap().notes.corrections);
    assert_says(
        &corrections.concat(),
        &["line 2: has only", "line 2: has only", "line 7: has a cell"],
    );
}

#[test]
fn a_header_in_tiers_is_one_row() {
    let rows = ["Title", "student,Choices,,consent", ",1,2", "Ana,Elm,Oak,yes"];
    let merges = [[0, 0, 0, 3], [1, 2, 0, 0], [1, 1, 1, 2]];
    assert_rows(&rows, &merges, "1:Title 3:student,1,2,consent 4:Ana,Elm,Oak,yes");
    let rows = ["student,Ranks", ",North,,South", ",Elm,Oak,Fir,Ash"];
    let merges = [[0, 2, 0, 0], [0, 0, 1, 4], [1, 1, 1, 2], [1, 1, 3, 4]];
    assert_rows(&rows, &merges, "3:student,Elm,Oak,Fir,Ash");
    let sheet = super::read(&merged(&rows, &merges)[0]).unwrap();
    assert_says(&sheet.notes.corrections, &["line 3: ends a header"]);
}

#[test]
fn rows_of_data_are_no_tiers() {
    let (rows, merges) =
        (["student,school,rank", "Ana,Elm", ",Oak,2"], [[1, 2, 0, 0], [1, 1, 1, 2]]);
    assert_rows(&rows, &merges, "1:student,school,rank 2:Ana,Elm 3:Ana,Oak,2");
    let rows = ["student,Choices", "Ana,Elm,Oak"];
    assert_rows(&rows, &[[0, 0, 1, 2]], "1:student,Choices 2:Ana,Elm,Oak");
}
