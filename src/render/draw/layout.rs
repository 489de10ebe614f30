//! A layered layout, top to bottom, after Sugiyama.
//!
//! Rows of states alternate with rows of labels. An arrow has a vertex of its own in every row
//! that it crosses, with space for its label in one of them, so labels overlap nothing. Rows are
//! ordered by barycentres and placed by least squares; each sweep is near-linear in the vertices.

use crate::base::Watch;
use crate::check::graph::{Edge, Graph, State, TAU};
use crate::check::{breadth_first, tau_components};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// An arrow between two different states.
pub struct Connector {
    pub from: State,
    pub to: State,
    pub label_width: f64,
}

pub struct Embedding {
    pub states: Vec<Point>,
    /// Where each arrow crosses the rows between its states, in its own direction. The first
    /// crossing has space for the label: next to the source, where a reader looks for it.
    pub routes: Vec<Vec<Point>>,
    pub size: Point,
}

pub const RADIUS: f64 = 13.0;

/// Half the height of a row of labels.
pub const LABEL_REACH: f64 = 8.0;

/// The space above the first row, for the arrow that marks the initial state.
const TOP: f64 = 24.0;
const MARGIN: f64 = 8.0;
const SPACING: f64 = 18.0;
const SWEEPS: usize = 12;

/// A state, or an arrow's crossing of a row. The states come first.
#[derive(Default)]
struct Vertex {
    row: usize,
    left: f64,
    right: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

/// `beside` is the space that each state needs on its left and its right, for its loops.
pub fn lay_out(initial: State, beside: &[[f64; 2]], edges: &[Connector]) -> Embedding {
    let levels = levels(initial, beside.len(), edges);
    let state = |(&level, beside): (&usize, &[f64; 2])| Vertex {
        row: 2 * level,
        left: RADIUS + 4.0 + beside[0],
        right: RADIUS + 4.0 + beside[1],
        ..Vertex::default()
    };
    let mut vertices: Vec<Vertex> = levels.iter().zip(beside).map(state).collect();
    let crossings: Vec<_> = edges.iter().map(|edge| cross(edge, &mut vertices)).collect();
    let rows = order(&vertices, initial as usize);
    let xs = abscissas(&vertices, &rows);
    let (ys, height) = ordinates(&vertices, &rows, &xs);
    let point = |at: usize| Point { x: xs[at], y: ys[vertices[at].row] };
    let route = |through: Vec<usize>| through.into_iter().map(point).collect();
    let width = vertices.iter().zip(&xs).map(|(vertex, x)| x + vertex.right).fold(0.0, f64::max);
    Embedding {
        states: (0..beside.len()).map(point).collect(),
        routes: crossings.into_iter().map(route).collect(),
        size: Point { x: width + MARGIN, y: height },
    }
}

/// Arrows lead down, except those that go back within a cycle.
fn levels(initial: State, count: usize, edges: &[Connector]) -> Vec<usize> {
    let mut steps = vec![Vec::new(); count];
    edges.iter().for_each(|l| steps[l.from as usize].push(Edge { label: TAU, target: l.to }));
    let mut graph = Graph::default();
    steps.iter_mut().for_each(|steps| graph.push(steps));
    let mut states = Vec::from_iter(graph.states());
    let cycles =
        tau_components(&graph, &states, &Watch::default()).expect("nothing stops this watch");
    let met = breadth_first(&graph, initial);
    let key = |&state: &State| (std::cmp::Reverse(cycles.of(state)), met.of(state), state);
    states.sort_by_key(key);
    let mut lower = vec![Vec::new(); count];
    for edge in edges {
        let (high, low) = if key(&edge.from) < key(&edge.to) {
            (edge.from, edge.to)
        } else {
            (edge.to, edge.from)
        };
        lower[high as usize].push(low as usize);
    }
    let mut levels = vec![0; count];
    for state in states.into_iter().map(|state| state as usize) {
        lower[state].iter().for_each(|&low| levels[low] = levels[low].max(levels[state] + 1));
    }
    levels
}

/// Adds an arrow's vertices, and returns them in its direction.
fn cross(edge: &Connector, vertices: &mut Vec<Vertex>) -> Vec<usize> {
    let (from, to) = (edge.from as usize, edge.to as usize);
    let goes_down = vertices[from].row < vertices[to].row;
    let (high, low) = if goes_down { (from, to) } else { (to, from) };
    let first = vertices.len();
    let rows = vertices[high].row + 1..vertices[low].row;
    vertices.extend(rows.map(|row| Vertex { row, ..Vertex::default() }));
    let mut through = Vec::from_iter(first..vertices.len());
    for pair in [&[high], &through[..], &[low]].concat().windows(2) {
        vertices[pair[0]].below.push(pair[1]);
        vertices[pair[1]].above.push(pair[0]);
    }
    if !goes_down {
        through.reverse();
    }
    let label = &mut vertices[through[0]];
    (label.left, label.right) = (edge.label_width / 2.0, edge.label_width / 2.0);
    through
}

/// The vertices of each row from left to right, with few crossings. Barycentres get stuck in
/// orders that are good only locally, so a small picture has several tries.
fn order(vertices: &[Vertex], initial: usize) -> Vec<Vec<usize>> {
    let mut best = improve(vertices, depth_first(vertices, initial, None));
    for seed in 0..(20_000 / vertices.len()).min(40) {
        if best.0 > 0 {
            let shuffled =
                depth_first(vertices, initial, Some(fastrand::Rng::with_seed(seed as u64)));
            best = std::cmp::min_by_key(best, improve(vertices, shuffled), |tried| tried.0);
        }
    }
    best.1
}

/// An order that draws a tree with no crossing.
fn depth_first(
    vertices: &[Vertex],
    initial: usize,
    mut rng: Option<fastrand::Rng>,
) -> Vec<Vec<usize>> {
    let mut rows =
        vec![Vec::new(); vertices.iter().map(|vertex| vertex.row + 1).max().unwrap_or(0)];
    let mut is_placed = vec![false; vertices.len()];
    let mut pending: Vec<usize> = (0..vertices.len()).rev().chain([initial]).collect();
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut is_placed[at], true) {
            rows[vertices[at].row].push(at);
            let older = pending.len();
            pending.extend(vertices[at].below.iter().rev());
            if let Some(rng) = &mut rng {
                pending[older..].sort_by_cached_key(|_| rng.u32(..));
            }
        }
    }
    rows
}

/// The best order that sweeps of barycentres find, after the number of its crossings.
fn improve(vertices: &[Vertex], mut rows: Vec<Vec<usize>>) -> (usize, Vec<Vec<usize>>) {
    let mut positions = vec![0; vertices.len()];
    let number = |row: &[usize], positions: &mut [usize]| {
        row.iter().enumerate().for_each(|(position, &at)| positions[at] = position);
    };
    rows.iter().for_each(|row| number(row, &mut positions));
    let mut best = (count_crossings(vertices, &rows, &positions), rows.clone());
    for sweep in 0..SWEEPS {
        if best.0 == 0 {
            break;
        }
        let goes_down = sweep % 2 == 0;
        for turn in 0..rows.len() {
            let index = if goes_down { turn } else { rows.len() - 1 - turn };
            let centre = |at: usize| {
                let near = if goes_down { &vertices[at].above } else { &vertices[at].below };
                let sum: usize = near.iter().map(|&other| positions[other]).sum();
                (!near.is_empty()).then(|| sum as f64 / near.len() as f64)
            };
            // A vertex with no neighbour on that side keeps its position.
            let row = &mut rows[index];
            let mut movable: Vec<_> =
                row.iter().filter_map(|&at| Some((centre(at)?, at))).collect();
            // Ties go the other way now and then, to get out of a rut.
            if sweep % 6 == 5 {
                movable.reverse();
            }
            movable.sort_by(|a, b| a.0.total_cmp(&b.0));
            let slots = row.iter_mut().filter(|at| centre(**at).is_some());
            slots.zip(movable).for_each(|(slot, (_, at))| *slot = at);
            number(row, &mut positions);
        }
        let crossings = count_crossings(vertices, &rows, &positions);
        if crossings < best.0 {
            best = (crossings, rows.clone());
        }
    }
    best
}

fn count_crossings(vertices: &[Vertex], rows: &[Vec<usize>], positions: &[usize]) -> usize {
    let mut crossings = 0;
    for row in rows {
        // The lower ends of the lines so far, sorted.
        let mut ends: Vec<usize> = Vec::new();
        for &at in row {
            let own = || vertices[at].below.iter().map(|&low| positions[low]);
            crossings +=
                own().map(|end| ends.len() - ends.partition_point(|&e| e <= end)).sum::<usize>();
            own().for_each(|end| ends.insert(ends.partition_point(|&e| e <= end), end));
        }
    }
    crossings
}

/// Moves each row in turn as near as it can get to its neighbours.
fn abscissas(vertices: &[Vertex], rows: &[Vec<usize>]) -> Vec<f64> {
    let mut xs = vec![0.0; vertices.len()];
    // Small pictures can afford to settle fully.
    let sweeps = (200_000 / vertices.len().max(1)).clamp(SWEEPS, 100);
    for sweep in 0..2 * sweeps {
        for turn in 0..rows.len() {
            let row = &rows[if sweep % 2 == 0 { turn } else { rows.len() - 1 - turn }];
            // Pools of touching vertices: their number, weight, and weighted wish for the origin.
            let mut pools: Vec<(usize, f64, f64)> = Vec::new();
            let (mut offsets, mut edge) = (Vec::new(), 0.0);
            for &at in row {
                let Vertex { left, right, above, below, .. } = &vertices[at];
                let offset = edge + left;
                edge = offset + right + SPACING;
                offsets.push(offset);
                let near = above.iter().chain(below).map(|&other| xs[other] - offset);
                let mut pool =
                    near.fold((1, 0.01, 0.01 * (xs[at] - offset)), |p, x| (1, p.1 + 1.0, p.2 + x));
                while let Some(last) = pools.pop_if(|last| last.2 / last.1 > pool.2 / pool.1) {
                    pool = (last.0 + pool.0, last.1 + pool.1, last.2 + pool.2);
                }
                pools.push(pool);
            }
            let origins =
                pools.iter().flat_map(|pool| std::iter::repeat_n(pool.2 / pool.1, pool.0));
            for ((&at, offset), origin) in row.iter().zip(offsets).zip(origins) {
                xs[at] = origin + offset;
            }
        }
    }
    let least =
        vertices.iter().zip(&xs).map(|(vertex, x)| x - vertex.left).fold(f64::MAX, f64::min);
    xs.into_iter().map(|x| x - least + MARGIN).collect()
}

/// The middle of each row, and the whole height. Lines that go far sideways get more height,
/// which keeps them clear of the states beside their ends.
fn ordinates(vertices: &[Vertex], rows: &[Vec<usize>], xs: &[f64]) -> (Vec<f64>, f64) {
    let mut ys = vec![TOP + RADIUS];
    for (index, row) in rows.iter().enumerate().skip(1) {
        let slants =
            row.iter().flat_map(|&at| vertices[at].above.iter().map(move |&up| xs[at] - xs[up]));
        let widest = slants.map(f64::abs).fold(0.0, f64::max);
        ys.push(ys[index - 1] + RADIUS + LABEL_REACH + (6.0 + widest / 3.0).clamp(17.0, 160.0));
    }
    let height = ys[ys.len() - 1] + RADIUS + MARGIN;
    (ys, height)
}
