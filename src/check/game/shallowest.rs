//! The quickest win against a lost pair, which gives a formula of least depth.
//!
//! The game is laid out breadth first. Each time that it has doubled, ranks are worked out
//! backwards from the attacks that have no answer; a rank within the depth laid out is least.

use super::{Arena, Board, Move, Pair, Solver};
use crate::base::Watch;
use crate::check::graph::{Groups, NONE, Result, is_too_large};

/// A board with a winning attack on the pair and on every answer that follows. If the quickest
/// win is too costly to find, it is some win; if the board has no winner, none was found.
pub fn refutation(pair: Pair, arena: &mut dyn Arena, watch: &Watch) -> Result<Board> {
    let mut board = Board::default();
    match deepen(&mut board, pair, arena, watch) {
        Err(error) if is_too_large(&error) && board.winner(pair).is_none() => {
            drop(board);
            let mut solver = Solver::default();
            solver.holds(pair, arena, watch)?;
            Ok(solver.board)
        }
        Err(error) if !is_too_large(&error) => Err(error),
        _ => Ok(board),
    }
}

fn deepen(board: &mut Board, pair: Pair, arena: &mut dyn Arena, watch: &Watch) -> Result<()> {
    board.place(pair, watch)?;
    // The index of the pair of each answer.
    let mut places = Vec::new();
    let (mut laid_out, mut ranked_size) = (0, 0);
    for depth in 1.. {
        let level_end = board.pairs.len();
        for at in laid_out..level_end {
            board.lay_out(at, arena, watch)?;
            while let Some(&answer) = board.answers.get(places.len()) {
                places.push(board.place(answer, watch)?.0 as u32);
            }
        }
        laid_out = level_end;
        let (is_whole, size) = (laid_out == board.pairs.len(), laid_out + places.len());
        if is_whole || size >= 2 * ranked_size {
            ranked_size = size;
            if rank(board, &places, watch)? <= depth || is_whole {
                break;
            }
        }
    }
    Ok(())
}

/// Picks for each lost pair its quickest attack, and of those the one whose formula is smallest.
/// Returns the rank of the first pair.
fn rank(board: &mut Board, places: &[u32], watch: &Watch) -> Result<u32> {
    let Board { attacks, winners, .. } = board;
    let answered = Groups::new(winners.len(), || {
        (0..).zip(&*attacks).flat_map(|(at, attack)| {
            places[attack.answers.range()].iter().map(move |&place| (place, at))
        })
    });
    let mut standing: Vec<usize> = attacks.iter().map(|a| a.answers.range().len()).collect();
    let mut won: Vec<u32> =
        (0..attacks.len() as u32).filter(|&a| standing[a as usize] == 0).collect();
    let mut best = vec![(NONE, 0_u32); winners.len()];
    let mut lost = Vec::new();
    for rank in 1.. {
        for at in won.drain(..) {
            let attack = attacks[at as usize];
            let own = 2 + u32::from(attack.by_second || attack.kind == Move::Settle);
            let sizes = places[attack.answers.range()].iter().map(|&place| best[place as usize].1);
            let merit = (rank, sizes.fold(own, u32::saturating_add));
            let owner = attack.owner as usize;
            if merit < best[owner] {
                lost.extend((best[owner].0 == NONE).then_some(attack.owner));
                (best[owner], winners[owner]) = (merit, at);
            }
        }
        if lost.is_empty() || best[0].0 != NONE {
            break;
        }
        for &at in lost.drain(..).flat_map(|pair| answered.of(pair)) {
            watch.tick()?;
            standing[at as usize] -= 1;
            won.extend((standing[at as usize] == 0).then_some(at));
        }
    }
    Ok(best[0].0)
}
