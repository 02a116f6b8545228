/// A Markdown table whose columns also line up in a terminal.
pub fn render(header: &[&str], rows: &[Vec<String>]) -> String {
    let cells = |column: usize| rows.iter().map(move |row| row[column].as_str()).chain([header[column]]);
    let widths: Vec<usize> = (0..header.len())
        .map(|column| cells(column).map(|cell| cell.chars().count()).fold(3, usize::max))
        .collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        let padded: Vec<String> =
            widths.iter().enumerate().map(|(column, &width)| format!("{:width$}", cell(column))).collect();
        format!("| {} |\n", padded.join(" | "))
    };
    let body: String = rows.iter().map(|row| line(&|column| row[column].clone())).collect();
    line(&|column| header[column].to_owned()) + &line(&|column| "-".repeat(widths[column])) + &body
}
