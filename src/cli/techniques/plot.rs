//! Error against cost, as SVG. Each point has the number of its row.

use super::measure::Row;

const WIDTH: f32 = 720.0;
const HEIGHT: f32 = 340.0;
/// Room for the axes' labels.
const LEFT: f32 = 64.0;
const BOTTOM: f32 = 48.0;
const MARGIN: f32 = 18.0;
/// Shorter times are drawn as this, which a logarithm needs.
const LEAST_MS: f32 = 0.01;

pub(super) fn plot(rows: &[Row]) -> String {
    let logs = || rows.iter().map(|row| row.cost_ms.max(LEAST_MS).log10());
    // With a tenth of a decade to spare, and at least half a decade in all.
    let (low, high) = (logs().fold(f32::MAX, f32::min) - 0.1, logs().fold(f32::MIN, f32::max) + 0.1);
    let high = high.max(low + 0.5);
    let worst = rows.iter().map(|row| row.flip).fold(0.01, f32::max);
    let step = [0.005, 0.01, 0.02, 0.05, 0.1].into_iter().find(|step| worst / step <= 6.0).unwrap_or(0.2);
    let steps = (worst / step).ceil();
    let x = |ms: f32| LEFT + (ms.max(LEAST_MS).log10() - low) / (high - low) * (WIDTH - LEFT - MARGIN);
    let y = |flip: f32| HEIGHT - BOTTOM - flip / (steps * step) * (HEIGHT - BOTTOM - MARGIN);

    let mut svg = format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="FLIP against cost">"#);
    let (right, floor) = (WIDTH - MARGIN, y(0.0));
    for flip in (0..=steps as u32).map(|count| count as f32 * step) {
        let (at, digits) = (y(flip), if step < 0.01 { 3 } else { 2 });
        svg += &format!(r#"<path d="M{LEFT} {at:.1}H{right}"/>"#);
        svg += &format!(r#"<text x="{}" y="{at:.1}" text-anchor="end">{flip:.digits$}</text>"#, LEFT - 8.0);
    }
    let round_times = (-2..8).flat_map(|power| [1.0, 2.0, 5.0].map(|lead| lead * 10f32.powi(power)));
    for ms in round_times.filter(|ms| (low..=high).contains(&ms.log10())) {
        let (at, digits) = (x(ms), if ms < 1.0 { 2 } else { 0 });
        svg += &format!(r#"<path d="M{at:.1} {MARGIN}V{floor}"/>"#);
        svg += &format!(r#"<text x="{at:.1}" y="{}">{ms:.digits$}</text>"#, floor + 14.0);
    }
    svg += &format!(r#"<text x="{}" y="{}">Cost in milliseconds</text>"#, (LEFT + right) / 2.0, HEIGHT - 10.0);
    svg += &format!(r#"<text transform="translate(10 {}) rotate(-90)">FLIP</text>"#, floor / 2.0);
    for (row, number) in rows.iter().zip(1..) {
        let (x, y) = (x(row.cost_ms), y(row.flip));
        svg += &format!(r##"<a href="#row{number}"><circle cx="{x:.1}" cy="{y:.1}" r="10"/>"##);
        svg += &format!(r#"<text x="{x:.1}" y="{y:.1}">{number}</text></a>"#);
    }
    svg + "</svg>"
}
