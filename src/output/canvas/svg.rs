//! A canvas as SVG, with its text left as text.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Canvas, Colour, Mark, Text, font, raster};
use crate::geometry::Vec2;
use crate::output::markup;

impl Canvas {
    /// An `svg` element, which is also a whole file.
    pub(in crate::output) fn svg(&self) -> String {
        let Vec2 { x: width, y: height } = self.size;
        let marks: String = self.marks.iter().map(|mark| mark.svg() + "\n").collect();
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.2} {height:.2}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round" fill-rule="evenodd">
<rect width="100%" height="100%" fill="#ffffff"/>
{marks}</svg>
"##
        )
    }
}

impl Mark {
    fn svg(&self) -> String {
        match self {
            Self::Line { points, colour, width } => format!(
                r#"<path fill="none" stroke="{}" stroke-width="{width:.2}" d="{}"/>"#,
                hex(*colour),
                path(points)
            ),
            Self::Area { loops, colour } => {
                let loops: String = loops.iter().map(|points| path(points)).collect();
                format!(r#"<path fill="{}" d="{loops}"/>"#, hex(*colour))
            }
            Self::Text(Text { content, at: Vec2 { x, y }, anchor, size, colour, upright }) => {
                format!(
                    r#"<text transform="translate({x:.2} {y:.2}){}" y="{:.2}" font-size="{size:.1}" text-anchor="{}" fill="{}">{}</text>"#,
                    if *upright { " rotate(-90)" } else { "" },
                    font::CAPITAL * size / 2.0,
                    ["start", "middle", "end"][(2.0 * anchor) as usize],
                    hex(*colour),
                    markup::html(content)
                )
            }
            Self::Image { pixels, place } => format!(
                r#"<image x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}" xlink:href="data:image/png;base64,{}"/>"#,
                place.min.x,
                place.min.y,
                place.size().x,
                place.size().y,
                BASE64_STANDARD.encode(raster::png(pixels))
            ),
        }
    }
}

fn path(points: &[Vec2]) -> String {
    let command = |k| if k == 0 { 'M' } else { ' ' };
    points.iter().enumerate().map(|(k, p)| format!("{}{:.2},{:.2}", command(k), p.x, p.y)).collect()
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
