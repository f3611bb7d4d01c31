//! The ratios to the fastest peer, as bars on a logarithmic axis.

use minplus_bench::report::times;

const LEFT: f64 = 230.0;
const DECADE: f64 = 170.0;
const ROW: usize = 26;
const TOP: usize = 44;

pub fn svg(bars: &[(String, f64)]) -> String {
    let x = |ratio: f64| LEFT + DECADE * ratio.log10();
    let bottom = TOP + ROW * bars.len();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="{}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="24" font-weight="bold">Times as fast as the fastest peer, on {} cores, with preparation counted and rows summed</text>
"##,
        bottom + 30,
        minplus_bench::cores()
    );
    for tick in [1.0, 3.0, 10.0, 30.0, 100.0, 300.0] {
        let (x, below) = (x(tick), bottom + 18);
        svg += &format!(
            r##"<path d="M{x:.0} {TOP}V{bottom}" stroke="#ddd"/><text x="{x:.0}" y="{below}" text-anchor="middle" fill="#555">{tick}×</text>
"##
        );
    }
    for (at, (label, ratio)) in bars.iter().enumerate() {
        let (top, baseline) = (TOP + ROW * at + 4, TOP + ROW * at + 18);
        let (start, end) = (x(ratio.min(1.0)), x(ratio.max(1.0)));
        svg += &format!(
            r##"<text x="16" y="{baseline}">{label}</text><rect x="{start:.0}" y="{top}" width="{:.0}" height="18" fill="#2b6cb0"/><text x="{:.0}" y="{baseline}">{}</text>
"##,
            end - start,
            end + 6.0,
            times(*ratio)
        );
    }
    svg + "</svg>\n"
}
