//! The times as an SVG, on a logarithmic scale.

pub(crate) struct Bar {
    pub(crate) name: &'static str,
    pub(crate) seconds: f64,
    pub(crate) is_ours: bool,
}

const ROW: usize = 22;

pub(crate) fn draw(mut bars: Vec<Bar>) -> String {
    bars.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let x = |seconds: f64| 110.0 + 125.0 * (seconds / 0.01).log10();
    let bottom = 40 + ROW * bars.len();
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 680 {}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='10' y='20'>Time on the four integer workloads (geometric mean). Blue is catawhile.</text>\n",
        bottom + 26
    );
    for (seconds, label) in [
        (0.01, "10 ms"),
        (0.1, "100 ms"),
        (1.0, "1 s"),
        (10.0, "10 s"),
        (100.0, "100 s"),
    ] {
        let x = x(seconds);
        svg += &format!(
            "<path d='M{x:.0} 32V{bottom}' stroke='#ddd'/><text x='{x:.0}' y='{}' text-anchor='middle'>{label}</text>\n",
            bottom + 16
        );
    }
    for (
        row,
        Bar {
            name,
            seconds,
            is_ours,
        },
    ) in bars.into_iter().enumerate()
    {
        let (x, y, colour) = (
            x(seconds),
            48 + ROW * row,
            if is_ours { "#1f6fd0" } else { "#888" },
        );
        svg += &format!(
            "<text x='100' y='{line}' text-anchor='end'>{name}</text><circle cx='{x:.0}' cy='{y}' r='6' fill='{colour}'/><text x='{:.0}' y='{line}'>{:.0} ms</text>\n",
            x + 11.0,
            seconds * 1e3,
            line = y + 4
        );
    }
    svg + "</svg>\n"
}
