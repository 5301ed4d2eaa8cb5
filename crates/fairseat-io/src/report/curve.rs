//! A page on what a campaign for consent would bring, with the lottery waived and without.

use std::io::{self, Write};

use fairseat::{ConsentCurve, CurvePoint, Lottery, Market, Measure};
use minijinja::{Value, context};

use super::{prose, template};
use crate::{
    text::printable,
    wording::{policy_comparison::mean, words::number},
};

/// The left, top, width and height of the plot, in the picture's units.
const PLOT: [f64; 4] = [64.0, 16.0, 540.0, 280.0];

/// Writes one page of HTML, with a chart and a table of the students who gain at each rate of consent. `market` and `lottery` are
/// those that gave the curve. The page names no student.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_curve_report(
    market: &Market,
    lottery: &Lottery,
    curve: &ConsentCurve,
    mut sink: impl Write,
) -> io::Result<()> {
    let gain = |point: &CurvePoint| point.estimate(Measure::BetterOff);
    let (plain, waived): (Vec<_>, Vec<_>) =
        curve.points.iter().partition(|point| !point.waives_lottery);
    let most = curve.points.iter().map(|point| gain(point).mean).fold(1.0, f64::max);
    let step = round_step(most / 5.0);
    let (steps, [left, top, width, height]) = ((most / step).ceil(), PLOT);
    let x = |rate: f64| format!("{:.1}", left + width * rate);
    let y = |students: f64| format!("{:.1}", top + height * (1.0 - students / (steps * step)));
    let line = |points: &[&CurvePoint]| {
        Value::from_iter(
            points
                .iter()
                .map(|point| context! { x => x(point.consent_rate), y => y(gain(point).mean) }),
        )
    };
    let percent = |rate: f64| format!("{:.0}%", 100.0 * rate);
    let cell = |point: &CurvePoint| {
        mean(gain(point))
            + &gain(point).margin.map(|own| format!(" ± {own:.1}")).unwrap_or_default()
    };
    let rows = plain.iter().zip(&waived).map(|(plain, waived)| context! { rate => percent(plain.consent_rate), cells => [cell(plain), cell(waived)] });
    let whole =
        |point: Option<&&CurvePoint>| number(point.map_or(0.0, |point| gain(point).mean.round()));
    let values = context! {
        style => template::style(),
        version => env!("CARGO_PKG_VERSION"),
        size => prose::size(market),
        if_all => whole(plain.last()),
        if_none => market.has_lottery_at_schools().then(|| whole(waived.first())),
        lotteries => number(curve.lotteries),
        seed => printable(lottery.seed()),
        plain => line(&plain),
        waived => line(&waived),
        rates => Value::from_iter((0..=5).map(|at| f64::from(at) / 5.0).map(|rate| context! { x => x(rate), label => percent(rate) })),
        levels => Value::from_iter((0..=steps as u32).map(|at| f64::from(at) * step).map(|own| context! { y => y(own), label => number(own) })),
        rows => Value::from_iter(rows),
    };
    template::fill(include_str!("curve.html"), values, &mut sink)
}

/// The first of 1, 2, 5, 10, 20 and so on that is at least this.
fn round_step(least: f64) -> f64 {
    let steps = (0..12).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    steps.into_iter().find(|&step| step >= least).unwrap_or(least)
}
