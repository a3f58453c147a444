//! A picture as plain shapes, in millimetres from its top left corner.

pub(crate) type Point = (f64, f64);

/// What a shape stands for; a renderer chooses its colour and weight from that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Paper,
    MinorGrid,
    MajorGrid,
    Calibration,
    Trace,
    Gap,
    Episode,
    EpisodeTint,
    Beat,
    AbnormalBeat,
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Separate lines, each through its points.
    Lines(Vec<Vec<Point>>),
    /// A filled rectangle between two corners.
    Area(Point, Point),
    /// Text that begins at a point on its baseline.
    Text(Point, String),
    /// Text centred on a point on its baseline.
    Centred(Point, String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub width: f64,
    pub height: f64,
    /// What it shows, for someone who cannot see it.
    pub description: String,
    /// From back to front.
    pub shapes: Vec<(Ink, Shape)>,
}

impl Drawing {
    pub fn add(&mut self, ink: Ink, shape: Shape) {
        self.shapes.push((ink, shape));
    }
}
