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

/// How an ink looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style {
    pub rgb: [u8; 3],
    /// The width of its lines.
    pub line_mm: f64,
    /// The size of its text.
    pub text_mm: f64,
    pub bold: bool,
}

impl Ink {
    pub fn style(self) -> Style {
        let (rgb, line_mm): (u32, _) = match self {
            Self::Paper => (0xfffafa, 0.0),
            Self::MinorGrid => (0xf5cdcd, 0.1),
            Self::MajorGrid => (0xe79a9a, 0.18),
            Self::Trace | Self::Calibration => (0x14181f, 0.32),
            Self::Gap => (0xdde1e7, 0.0),
            Self::Episode | Self::AbnormalBeat => (0xa3150f, 0.35),
            Self::EpisodeTint => (0xffefdc, 0.0),
            Self::Beat | Self::Note => (0x47505e, 0.2),
        };
        let [_, rgb @ ..] = rgb.to_be_bytes();
        Style {
            rgb,
            line_mm,
            text_mm: 2.9,
            bold: matches!(self, Self::Episode | Self::AbnormalBeat),
        }
    }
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
    /// Text that ends at a point on its baseline.
    Ending(Point, String),
    /// A filled polygon.
    Polygon(Vec<Point>),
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
