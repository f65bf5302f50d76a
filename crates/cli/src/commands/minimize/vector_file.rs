//! Files that hold one vector.

use minorant_formats::ReadError;
use minorant_formats::text::{Quoted, Text, parse_number};
use serde_json::Value;

/// A line that has something in it, with its number.
type Line<'a> = (usize, &'a str);

/// Reads a JSON array or solution, a table with a column `value`, or bare numbers. Text is passed
/// over only above that column's heading, since elsewhere it may stand for a missing number.
pub fn parse(text: &Text) -> Result<Vec<f64>, ReadError> {
    if text.as_str().trim_start().starts_with(['[', '{']) {
        return parse_json(text);
    }
    let is_empty = |line: &str| line.trim_matches([' ', '\t', ',', ';', '"']).is_empty();
    let lines: Vec<_> = text.lines().filter(|(_, line)| !is_empty(line)).collect();
    for (position, (_, line)) in lines.iter().enumerate() {
        // Only the heading tells what separates the cells of a table.
        let separator = [';', '\t', ',', ' '].into_iter().find(|&mark| line.trim().contains(mark));
        let heading = table_cells(line, separator);
        if let Some(column) = heading.iter().position(|cell| cell.eq_ignore_ascii_case("value")) {
            return parse_column(text, &lines[position + 1..], separator, column, heading.len());
        }
    }
    parse_bare(text, &lines)
}

fn parse_column(
    text: &Text,
    lines: &[Line],
    separator: Option<char>,
    column: usize,
    width: usize,
) -> Result<Vec<f64>, ReadError> {
    let mut cells = Vec::new();
    for &(at, line) in lines {
        let row = table_cells(line, separator);
        if row.len() <= column || row.len() > width {
            return Err(text.error(at, "the cells do not match the heading's"));
        }
        if row.iter().any(|cell| cell.eq_ignore_ascii_case("total")) {
            return Err(text.error(at, "a total is not a variable; remove this row"));
        }
        cells.push((at, row[column]));
    }
    if separator == Some(';') {
        return with_either_mark(text, &cells);
    }
    cells.into_iter().map(|(at, cell)| number(text, at, cell, "")).collect()
}

fn parse_bare(text: &Text, lines: &[Line]) -> Result<Vec<f64>, ReadError> {
    if lines.iter().any(|(_, line)| line.contains(';')) {
        let cells = lines.iter().flat_map(|&(at, line)| {
            table_cells(line, Some(';')).into_iter().map(move |cell| (at, cell))
        });
        return with_either_mark(text, &cells.collect::<Vec<_>>());
    }
    let mut numbers = Vec::new();
    for &(at, line) in lines {
        let parts: Vec<_> = line.trim().trim_end_matches(',').split(',').map(str::trim).collect();
        for part in &parts {
            let words = table_cells(part, Some(' '));
            for word in if words.is_empty() { vec![""] } else { words } {
                let hint = "; in a table, head the numbers' column `value`";
                numbers.push(number(text, at, word, hint)?);
            }
        }
        let has_bare_comma =
            line.split_whitespace().any(|word| word.trim_matches(',').contains(','));
        let has_bare_space = parts.iter().any(|part| part.contains(char::is_whitespace));
        if has_bare_comma && (lines.len() > 1 || has_bare_space) {
            let cause = "these commas could be decimal commas or separators; write points, and one row or one column";
            return Err(text.error(at, cause));
        }
    }
    Ok(numbers)
}

/// Between semicolons, the decimal mark is a comma or a point, and the same in every cell.
fn with_either_mark(text: &Text, cells: &[Line]) -> Result<Vec<f64>, ReadError> {
    let has_commas = cells.iter().any(|(_, cell)| cell.contains(','));
    let read = |&(at, cell): &Line| {
        if has_commas && cell.contains('.') {
            let cause = "has a point among decimal commas; use no mark between thousands";
            return Err(text.error(at, format_args!("{} {cause}", Quoted(cell))));
        }
        number(text, at, &cell.replace(',', "."), "")
    };
    cells.iter().map(read).collect()
}

fn number(text: &Text, at: usize, cell: &str, hint: &str) -> Result<f64, ReadError> {
    let fault = || text.error(at, format_args!("{} is not a number{hint}", Quoted(cell)));
    parse_number(cell).filter(|number| !number.is_nan()).ok_or_else(fault)
}

/// The cells of a line without their spaces and quotes, up to the last that holds something. A
/// space as the separator stands for any run of white space.
fn table_cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let (mut is_quoted, by_spaces) = (false, separator == Some(' '));
    let cells = line.split(|letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && (Some(letter) == separator || by_spaces && letter.is_whitespace())
    });
    let mut cells: Vec<_> = cells
        .map(str::trim)
        .filter(|cell| !(by_spaces && cell.is_empty()))
        .map(|cell| cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell))
        .collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn parse_json(text: &Text) -> Result<Vec<f64>, ReadError> {
    let whole: Value =
        serde_json::from_str(text.as_str()).map_err(|error| text.file_error(error))?;
    let entries = whole.get("x").unwrap_or(&whole).as_array();
    let number = |entry: &Value| entry.as_f64().or_else(|| parse_number(entry.as_str()?));
    entries.and_then(|entries| entries.iter().map(number).collect()).ok_or_else(|| {
        text.file_error("it is neither an array of numbers nor a solution with an `x`")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(content: &str) -> Result<Vec<f64>, String> {
        parse(&Text::new("start.txt", content)).map_err(|error| error.to_string())
    }

    #[test]
    fn every_layout_gives_the_same_vector() {
        let layouts = [
            "1.5 -2 3",
            "1.5,-2,3\n",
            "1.5, -2, 3",
            "1.5\t-2\r\n\r\n3\r\n",
            "1,5;-2;3",
            "My start\n\nvalue\n1.5\n-2\n3\n",
            "name,value\nx1,1.5\n,\n\"x2\",\"-2\"\nx3,3\n",
            "name;value\nx1;1,5\nx2;-2\nx3;3\n",
            "name,value,note\nx 1,1.5,\n\"x, 2\",-2,\nx 3,3,\n",
            "name\tvalue\tnote\nx 1\t1.5\nx 2\t-2\n\t3\n",
            "name  value\n\"x 1\"  1.5\nx2   -2\nx3    3\n",
            "\"1.5\" \"-2\" \"3\"",
            "[1.5, -2, 3]",
            "{\"format\": 1, \"x\": [1.5, -2, 3]}",
        ];
        for layout in layouts {
            assert_eq!(parsed(layout), Ok(vec![1.5, -2.0, 3.0]), "{layout}");
        }
    }

    #[test]
    fn doubtful_files_are_refused() {
        for (content, cause) in [
            ("1,5\n2,5\n", "decimal commas"),
            ("1,5 2,5\n", "decimal commas"),
            ("\"1,5\"\n", "not a number"),
            ("1,,3", "not a number"),
            ("1.O\n2\n", "not a number"),
            ("nan\n2\n", "not a number"),
            ("1\ntwo\n", "not a number"),
            ("name,value\nx1,NA\nx2,2\n", "not a number"),
            ("name,value\nx1,\nx2,2\n", "do not match"),
            ("name,value\nx1,1,250\n", "do not match"),
            ("name;value\nx1;1.250\nx2;2,5\n", "between thousands"),
            ("NA\n2\n", "not a number"),
            ("[1, null]", "array of numbers"),
        ] {
            assert!(parsed(content).is_err_and(|error| error.contains(cause)), "{content}");
        }
    }

    #[test]
    fn mutated_files_cause_no_panic() {
        let mut rng = fastrand::Rng::with_seed(1);
        let accepted = (0..2000).filter(|_| {
            let mut bytes = b"name,value\nx1,1.5\nx2;-2,5\n".to_vec();
            let at = rng.usize(..bytes.len());
            bytes[at] = *rng.choice(b",;\" \n[{-9x").unwrap();
            parsed(&String::from_utf8(bytes).unwrap()).is_ok()
        });
        assert!((1..2000).contains(&accepted.count()));
    }
}
