//! Results as pictures: SVG and TikZ for graphs, and HTML for the outcomes of goals.

mod counterexample;
mod failure;
mod figure;
mod graph;
mod layout;
mod markup;
mod outcome;
mod page;
mod ring;
mod svg;
mod tikz;

pub(crate) use {
    figure::{Node, Shape, wrap},
    layout::{Layout, Point, labelled, labelled_across},
    markup::written,
    outcome::outcome_html,
};

/// The style sheet for [`outcome_html`]. It follows the page's `color-scheme`.
pub(crate) const STYLE: &str = include_str!("outcome.css");
