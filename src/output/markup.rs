//! Keeping the user's text as text in each kind of output.

/// One line, with nothing that a terminal would act on.
pub fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// For the content or a quoted attribute of HTML or XML.
pub fn html(text: &str) -> String {
    let lines: Vec<String> = text
        .lines()
        .map(|line| line.split('\t').map(plain).collect::<Vec<_>>().join("\t"))
        .collect();
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(lines.join("\n"), |text, (sign, entity)| text.replace(*sign, entity))
}

/// For a cell of a Markdown table.
pub fn markdown(text: &str) -> String {
    "\\`*_[]<>|&~$".chars().fold(plain(text), |text, sign| text.replace(sign, &format!("\\{sign}")))
}

/// For a field of a CSV file. An apostrophe stops a spreadsheet from taking it for a formula.
pub fn csv(text: &str) -> String {
    let text = plain(text);
    let guard = if is_like_formula(&text) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A field that has been read back, without the apostrophe that [`csv`] put before it.
pub fn unguarded(field: &str) -> &str {
    field.strip_prefix('\'').filter(|text| is_like_formula(text)).unwrap_or(field)
}

fn is_like_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}
