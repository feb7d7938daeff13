//! One self-contained HTML page.

use std::fmt::Display;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::canvas::{Canvas, Format};
use super::markup::html;
use super::table::Table;
use crate::diagnostic::Warning;

/// The page, built from top to bottom. All text is taken as plain text.
pub struct Report {
    title: String,
    subtitle: String,
    headlines: String,
    warnings: Vec<Warning>,
    sections: Vec<Section>,
}

pub struct Section {
    heading: String,
    body: String,
}

impl Report {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>) -> Self {
        let (title, subtitle) = (title.into(), subtitle.into());
        Self {
            title,
            subtitle,
            headlines: String::new(),
            warnings: Vec::new(),
            sections: Vec::new(),
        }
    }

    /// Warnings come first on the page whenever they are added, and each only once.
    pub fn warn<'a>(&mut self, warnings: impl IntoIterator<Item = &'a Warning>) {
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    /// The figures that matter most, each under its name, in a row at the head of the page.
    pub fn headlines(&mut self, figures: impl IntoIterator<Item = (impl Display, impl Display)>) {
        let card =
            |(name, value)| format!("<div>{}{}</div>\n", element("dt", name), element("dd", value));
        self.headlines =
            format!("<dl>\n{}</dl>\n", figures.into_iter().map(card).collect::<String>());
    }

    pub fn section(&mut self, heading: impl Into<String>) -> &mut Section {
        self.sections.push_mut(Section { heading: heading.into(), body: String::new() })
    }

    pub fn html(&self) -> String {
        let (mut links, mut sections) = (String::new(), String::new());
        for (k, Section { heading, body }) in (1..).zip(&self.sections) {
            links += &format!("<a href=\"#section-{k}\">{}</a>\n", html(heading));
            sections += &format!(
                "<section id=\"section-{k}\">\n{}{body}</section>\n",
                element("h2", heading)
            );
        }
        let mut warnings: String =
            self.warnings.iter().map(|warning| element("li", warning)).collect();
        if !warnings.is_empty() {
            warnings = format!("<aside>\n<h2>Warnings</h2>\n<ul>\n{warnings}</ul>\n</aside>\n");
        }
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{title}<style>
{style}</style>
</head>
<body>
<header>
{heading}{subtitle}<nav>
{links}</nav>
</header>
<main>
{headlines}{warnings}{sections}</main>
<footer>Made by Permea {version}</footer>
</body>
</html>
"#,
            title = element("title", &self.title),
            style = include_str!("report.css"),
            heading = element("h1", &self.title),
            subtitle = element("p", &self.subtitle),
            headlines = self.headlines,
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

impl Section {
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.add(&element("p", text))
    }

    /// One with no rows is left out.
    pub fn table(&mut self, caption: &str, table: &Table) -> &mut Self {
        if table.is_empty() {
            return self;
        }
        self.add(&format!(
            "<div class=\"table\">\n{}{}</div>\n",
            element("h3", caption),
            table.html()
        ))
    }

    /// SVG suits charts, and PNG fields. Narrow pictures that follow each other share a row.
    pub fn picture(&mut self, caption: &str, canvas: &Canvas, format: Format) -> &mut Self {
        let picture = match format {
            Format::Svg => canvas.svg(),
            Format::Png => {
                let data = BASE64_STANDARD.encode(canvas.render(format));
                format!("<img alt=\"{}\" src=\"data:image/png;base64,{data}\">\n", html(caption))
            }
        };
        let (width, caption) = (canvas.width(), element("figcaption", caption));
        self.add(&format!("<figure style=\"width: {width:.0}px\">\n{picture}{caption}</figure>\n"))
    }

    /// Text kept as it was typed, folded away under `summary`.
    pub fn listing(&mut self, summary: &str, text: &str) -> &mut Self {
        self.add(&format!(
            "<details>\n{}{}</details>\n",
            element("summary", summary),
            element("pre", text)
        ))
    }

    fn add(&mut self, markup: &str) -> &mut Self {
        self.body += markup;
        self
    }
}

/// Nothing, if there is no text.
fn element(tag: &str, text: impl Display) -> String {
    let text = html(&text.to_string());
    if text.is_empty() { text } else { format!("<{tag}>{text}</{tag}>\n") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::chart::{Axis, Chart};

    #[test]
    fn text_stays_text_and_warnings_come_first() {
        let name = "\"><script>";
        let chart = Chart::new(name, Axis::default()).draw();
        let mut report = Report::new(name, name);
        report
            .section(name)
            .paragraph(name)
            .table(name, Table::new([name]).row([name.into()]))
            .picture(name, &chart, Format::Svg)
            .picture(name, &chart, Format::Png)
            .listing(name, name);
        report.headlines([(name, name)]);
        report.warn(&[Warning::new(name), Warning::new(name)]);
        let page = report.html();
        assert!(!page.contains("<script"));
        assert_eq!(page.matches("<li>&quot;&gt;&lt;script&gt;</li>").count(), 1);
        assert!(page.find("<aside>").unwrap() < page.find("<section").unwrap());
    }
}
