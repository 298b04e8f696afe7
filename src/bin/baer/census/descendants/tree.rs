//! A tree of descendants as a picture. It holds only ids and numbers, and so none of the user's text.

use std::collections::HashMap;

use baer::ask::{Dimensions, Listed};
use itertools::Itertools;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Drawing {
    /// For Graphviz
    Dot,
    /// A picture, with one row for each order
    Svg,
}

struct Node {
    id: String,
    parent: Option<usize>,
    /// The exponent of its order.
    length: usize,
    is_capable: bool,
}

/// Each node comes after its parent, and before its parent's next child.
pub struct Tree {
    p: u32,
    nodes: Vec<Node>,
    places: HashMap<String, usize>,
}

/// The distances in a picture.
const COLUMN: f64 = 18.0;
const ROW: f64 = 56.0;
const MARGIN: f64 = 64.0;

impl Tree {
    pub fn new(root: Dimensions) -> Self {
        let node = Node { id: String::new(), parent: None, length: root.n + root.m, is_capable: true };
        Self { p: root.q, nodes: vec![node], places: HashMap::new() }
    }

    pub fn add(&mut self, listed: &Listed) {
        let Dimensions { n, m, .. } = listed.group.dimensions();
        let descent = listed.descent.as_ref();
        let parent = descent.and_then(|descent| self.places.get(&descent.parent)).copied().unwrap_or(0);
        self.places.insert(listed.id.clone(), self.nodes.len());
        let is_capable = descent.is_some_and(|descent| descent.capable);
        self.nodes.push(Node { id: listed.id.clone(), parent: Some(parent), length: n + m, is_capable });
    }

    pub fn draw(mut self, root: &str, drawing: Drawing) -> String {
        self.nodes[0].id = root.into();
        match drawing {
            Drawing::Dot => self.dot(),
            Drawing::Svg => self.svg(),
        }
    }

    fn dot(&self) -> String {
        let mut text = "digraph descendants {\n".to_owned();
        for Node { id, parent, length, is_capable } in &self.nodes {
            let style = if *is_capable { ", style=filled" } else { "" };
            text += &format!("  \"{id}\" [label=\"{}^{length}\\n{id:.10}\"{style}];\n", self.p);
            if let Some(parent) = parent.map(|place| &self.nodes[place]) {
                text += &format!("  \"{}\" -> \"{id}\" [minlen={}];\n", parent.id, length - parent.length);
            }
        }
        text + "}\n"
    }

    /// The leaves stand side by side, and each other node in the middle of its children.
    fn columns(&self) -> Vec<f64> {
        let children =
            self.nodes.iter().enumerate().filter_map(|(place, node)| Some((node.parent?, place))).into_group_map();
        let mut columns = vec![0.0; self.nodes.len()];
        let leaves = (0..self.nodes.len()).filter(|place| !children.contains_key(place));
        leaves.zip(0u32..).for_each(|(place, column)| columns[place] = column.into());
        for (place, own) in children.iter().sorted().rev() {
            columns[*place] = f64::midpoint(columns[own[0]], columns[own[own.len() - 1]]);
        }
        columns
    }

    fn svg(&self) -> String {
        let columns = self.columns();
        let first = self.nodes[0].length;
        let last = self.nodes.iter().map(|node| node.length).max().unwrap_or(first);
        let x = |place: usize| MARGIN + COLUMN * columns[place];
        let y = |length: usize| ROW * (0.5 + (length - first) as f64);
        let width = (0..columns.len()).map(x).fold(0.0, f64::max) + COLUMN;
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{}\" font-family=\"sans-serif\" \
             font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            y(last) + ROW / 2.0
        );
        for length in first..=last {
            text += &format!("<text x=\"8\" y=\"{}\">{}^{length}</text>\n", y(length) + 4.0, self.p);
        }
        let centre = |place: usize| format!("{},{}", x(place), y(self.nodes[place].length));
        for (place, parent) in self.nodes.iter().enumerate().filter_map(|(place, node)| Some((place, node.parent?))) {
            text += &format!("<polyline points=\"{} {}\" stroke=\"grey\"/>\n", centre(parent), centre(place));
        }
        for (place, node) in self.nodes.iter().enumerate() {
            let fill = if node.is_capable { "black" } else { "white" };
            text += &format!(
                "<circle cx=\"{}\" cy=\"{}\" r=\"5\" fill=\"{fill}\" stroke=\"black\"><title>{}</title></circle>\n",
                x(place),
                y(node.length),
                node.id
            );
        }
        text + "</svg>\n"
    }
}
