//! Points of the compass.

const POINTS: [&str; 16] =
    ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"];

/// The share of a turn clockwise from north, of `NNE`, `north-east` and the like.
pub fn turns(cell: &str) -> Option<f64> {
    if cell.len() > "north-north-east".len() || !cell.starts_with(char::is_alphabetic) {
        return None;
    }
    let words = cell.to_lowercase().replace([' ', '-'], "");
    let letters =
        ["north", "east", "south", "west"].iter().fold(words, |text, word| text.replace(word, &word[..1]));
    POINTS.iter().position(|point| *point == letters).map(|index| index as f64 / 16.0)
}
