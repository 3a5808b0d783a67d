// SPDX-License-Identifier: GPL-2.0-or-later
// Draws one plot. Dygraphs takes its labels for HTML, so it gets no text from the wire.
/* global Dygraph */
/* exported drawPlot, timeText */
"use strict";

const PLOT_COLOUR = "#1560a8";
const FLAG_COLOUR = "#c62f2f";

/** The seconds are those of the stations' zone. */
function timeText(seconds, length = 16) {
    return new Date(seconds * 1000).toISOString().replace("T", " ").slice(0, length);
}

/** Rows of time, sound value and flagged value. A flagged value is no part of the line. */
function rowsOf(plot, zone) {
    const rows = [];
    let time = zone;
    for (const point of plot.points) {
        if (point === null) {
            rows.push([new Date(time * 1000 + 1), NaN, NaN]);
            continue;
        }
        const [step, value, flag] = point;
        time += step;
        rows.push([new Date(time * 1000), flag ? NaN : value ?? NaN, flag ? value ?? NaN : NaN]);
    }
    return rows;
}

function barPlotter(step) {
    return ({dygraph, drawingContext, points, color}) => {
        const width = Math.min(Math.max((dygraph.toDomXCoord(step * 1000) - dygraph.toDomXCoord(0)) * 0.8, 1), 24);
        const bottom = dygraph.toDomYCoord(0);
        drawingContext.fillStyle = color;
        for (const point of points.filter(({yval}) => Number.isFinite(yval))) {
            const height = Math.max(bottom - point.canvasy, 1); // a dry hour is not a missing one
            drawingContext.fillRect(point.canvasx - width / 2, bottom - height, width, height);
        }
    };
}

function axisLabel(date, granularity) {
    const text = timeText(date / 1000, 19);
    if (granularity >= Dygraph.Granularity.MONTHLY) {
        return text.slice(0, 7);
    }
    return text.endsWith("00:00:00") ? text.slice(5, 10) : text.slice(11, text.endsWith("00") ? 16 : 19);
}

/** `span` is the least time that it shows, in the same seconds as timeText; or null. */
function drawPlot(area, legend, plot, zone, span) {
    const rows = rowsOf(plot, zone);
    const decimals = Math.min(plot.decimals, 15);
    const times = [rows[0][0], rows.at(-1)[0]].map(Number);
    const isNear = span && times[0] < span[1] * 1000 + 864e5 && times[1] > span[0] * 1000 - 864e5;
    const shown = isNear ? [Math.min(times[0], span[0] * 1000), Math.max(times[1], span[1] * 1000)] : times;
    const margin = shown[0] === shown[1] ? 18e5 : 0;
    // Empty rows at both ends keep that time in view when the reader zooms out.
    const all = [[new Date(shown[0] - margin), NaN, NaN], ...rows, [new Date(shown[1] + margin), NaN, NaN]];

    return new Dygraph(area, all, {
        labels: ["time", "value", "flagged"],
        labelsUTC: true,
        legend: "never",
        colors: [PLOT_COLOUR, FLAG_COLOUR],
        includeZero: Boolean(plot.isRain),
        drawPoints: !plot.isRain && rows.length <= 100,
        strokeWidth: 1.5,
        pointSize: 1.5,
        xRangePad: 10,
        gridLineColor: "#e3e7eb",
        axisLineColor: "#aab2bb",
        series: {
            value: plot.isRain ? {plotter: barPlotter(plot.step || 3600)} : {},
            flagged: {strokeWidth: 0, drawPoints: true, pointSize: 3},
        },
        axes: {
            x: {axisLabelFormatter: axisLabel, pixelsPerLabel: 60},
            y: {axisLabelWidth: 60, pixelsPerLabel: 24,
                axisLabelFormatter: (value) => String(Number(value.toPrecision(10)))},
        },
        highlightCallback: (event, time, points, row) => {
            const [, value, flag] = plot.points[row - 1] ?? [];
            legend.textContent = value === undefined ? "" :
                [timeText(time / 1000, 19), value?.toFixed(decimals), plot.unit, flag].filter(Boolean).join("  ");
        },
        unhighlightCallback: () => legend.replaceChildren(),
    });
}
