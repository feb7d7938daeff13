//! Lets plotters draw on a canvas.
//!
//! plotters places everything on whole pixels, which makes curves jagged. So it is given a much
//! finer grid, whose unit is the subpoint.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};

use super::{Canvas, Rect, Text, circle};
use crate::geometry::{Bounds, Vec2};

const SUBPOINTS: f64 = 64.0;

pub fn subpoints(points: f64) -> u32 {
    (points * SUBPOINTS).round() as u32
}

fn point((x, y): BackendCoord) -> Vec2 {
    Vec2::new(x.into(), y.into()) / SUBPOINTS
}

pub struct Backend<'a>(pub &'a mut Canvas);

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Backend<'_> {
    fn shape(&mut self, points: Vec<Vec2>, style: &impl BackendStyle, fill: bool) -> Drawn {
        let BackendColor { rgb, alpha } = style.color();
        if alpha > 0.0 && fill {
            self.0.area(vec![points], rgb.into());
        } else if alpha > 0.0 {
            self.0.line(points, rgb.into(), f64::from(style.stroke_width()) / SUBPOINTS);
        }
        Ok(())
    }
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (subpoints(self.0.size.x), subpoints(self.0.size.y))
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, colour: BackendColor) -> Drawn {
        self.shape(Bounds::sized(point(at), point((1, 1))).outline(), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.shape(path.into_iter().map(point).collect(), style, false)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.shape(circle(point(centre), f64::from(radius) / SUBPOINTS), style, fill)
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        content: &str,
        style: &S,
        at: BackendCoord,
    ) -> Drawn {
        let size = style.size() / SUBPOINTS;
        let upright = !matches!(style.transform(), FontTransform::None);
        let anchor = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let drop = match style.anchor().v_pos {
            VPos::Top => size / 2.0,
            VPos::Center => 0.0,
            VPos::Bottom => -size / 2.0,
        };
        let at = point(at) + drop * if upright { Vec2::X } else { Vec2::Y };
        let colour = style.color().rgb.into();
        self.0.text(Text { anchor, size, colour, upright, ..Text::centred(content, at) });
        Ok(())
    }
}
