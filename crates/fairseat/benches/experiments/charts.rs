//! The paper's two figures: time against size at each rate of consent, and against consent in a city.

use std::{path::Path, time::Duration};

use plotters::{
    coord::{
        Shift,
        ranged1d::{AsRangedCoord, ValueFormatter},
    },
    prelude::*,
};

use crate::{CONSENT_PERCENTS, Fallible, METHODS, Series, name};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// From Okabe and Ito's palette, for readers of any colour vision.
const COLOURS: [RGBColor; 4] =
    [RGBColor(90, 90, 90), RGBColor(0, 114, 178), RGBColor(230, 159, 0), RGBColor(204, 121, 167)];
const SHORTEST: f64 = 1e-6;
const FONT: (&str, u32) = ("sans-serif", 16);

pub(crate) fn draw(all: &[Series], cap: Duration, folder: &Path) -> Fallible<()> {
    let of = |family| all.iter().filter(move |series| series.family == family);
    let top = 2.0 * all.iter().map(|series| series.times.interval()[2]).fold(SHORTEST, f64::max);

    let path = folder.join("complete.svg");
    let page = SVGBackend::new(&path, (1_140, 680)).into_drawing_area();
    page.fill(&WHITE)?;
    let areas = page.split_evenly((2, 3));
    for (area, percent) in areas.iter().zip(CONSENT_PERCENTS) {
        let own = of("complete").filter(|series| series.percent == percent);
        let points: Vec<_> = own.map(|series| (series.students as f64, series)).collect();
        let title = format!("Complete lists, {percent}% consent");
        panel(area, [&title, "students"], (400.0..40_000.0).log_scale(), top, &points)?;
    }
    legend(&areas[CONSENT_PERCENTS.len()], cap)?;
    page.present()?;

    let path = folder.join("city.svg");
    let page = SVGBackend::new(&path, (860, 380)).into_drawing_area();
    page.fill(&WHITE)?;
    let (left, right) = page.split_horizontally(480);
    let points: Vec<_> = of("city").map(|series| (f64::from(series.percent), series)).collect();
    panel(&left, ["The size of New York", "consent, %"], 0.0..105.0, top, &points)?;
    legend(&right, cap)?;
    Ok(page.present()?)
}

fn panel<Axis>(
    area: &Area<'_>,
    [title, label]: [&str; 2],
    axis: Axis,
    top: f64,
    points: &[(f64, &Series)],
) -> Fallible<()>
where
    Axis: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut chart = ChartBuilder::on(area)
        .caption(title, FONT)
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(65)
        .build_cartesian_2d(axis, (SHORTEST..top).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT.0, 14))
        .x_desc(label)
        .y_desc("seconds")
        .x_label_formatter(&|x| format!("{x:.0}"))
        .y_label_formatter(&|y| format!("{y:.0e}"))
        .draw()?;
    for (method, colour) in METHODS.into_iter().zip(COLOURS) {
        let own = points.iter().filter(|(_, series)| series.method == method);
        let own = own.map(|&(x, series)| (x, series.times.interval(), series.times.capped));
        let line = |at: usize| own.clone().map(move |(x, times, _)| (x, times[at].max(SHORTEST)));
        let band: Vec<_> = line(0).chain(line(2).rev()).collect();
        chart.draw_series([Polygon::new(band, colour.mix(0.2))])?;
        chart.draw_series(LineSeries::new(line(1), colour.stroke_width(2)).point_size(2))?;
        let capped = own.filter(|&(.., capped)| capped > 0);
        let mark =
            |(x, times, _): (f64, [f64; 3], _)| TriangleMarker::new((x, times[1]), 7, colour);
        chart.draw_series(capped.map(mark))?;
    }
    Ok(())
}

fn legend(area: &Area<'_>, cap: Duration) -> Fallible<()> {
    let row = |at: usize| 70 + 28 * at as i32;
    let text = |text: String, at| area.draw(&Text::new(text, (70, row(at) - 7), FONT));
    // In the order in which the lines lie.
    for (at, (method, colour)) in METHODS.into_iter().zip(COLOURS).rev().enumerate() {
        area.draw(&PathElement::new([(30, row(at)), (60, row(at))], colour.stroke_width(3)))?;
        text(name(method).into(), at)?;
    }
    area.draw(&Rectangle::new([(30, row(5) - 7), (60, row(5) + 7)], BLACK.mix(0.2).filled()))?;
    text("95% interval for the geometric mean".into(), 5)?;
    area.draw(&TriangleMarker::new((45, row(6)), 7, BLACK))?;
    text(format!("at least this: runs were capped at {cap:?}"), 6)?;
    Ok(())
}
