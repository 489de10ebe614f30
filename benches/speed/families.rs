//! Families of true equations that grow with N.

use std::fmt;

#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// An N-way external choice equals a shuffle of itself.
    Wide,
    /// Two runs of N events that differ only at the very end.
    Deep,
    /// An external choice of N internal choices equals its 2^N outcomes.
    Distribute,
    /// N interleaved three-way choices, grouped two ways: 5^N states, but equal part by part.
    Regroup,
    /// N interleaved timeouts, by hiding and by sliding: 2^N classes, no part-by-part proof.
    Timeouts,
    /// Four messages pass N relays; hiding each link at once equals hiding them all at the end.
    Relay,
    /// N recursive one-place cells in a row, with 2^N states, equal a counter up to N.
    Pipeline,
    /// N dining philosophers, one of them left-handed, are free of deadlock.
    Philosophers,
    /// The alternating bit protocol with N values is a one-place buffer, in stable failures.
    Protocol,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

fn joined(op: &str, items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| format!("({item})")).collect::<Vec<_>>().join(&format!(" {op} "))
}

fn once(event: usize) -> String {
    format!("e{event} -> STOP")
}

fn events(numbers: std::ops::Range<usize>) -> String {
    numbers.map(|i| format!("e{i}")).collect::<Vec<_>>().join(", ")
}

impl Family {
    /// A script with one true assertion. Where that is an equation, it is `LEFT = RIGHT`.
    pub fn script(self, n: usize) -> String {
        let Some((left, right)) = self.sides(n) else {
            return format!(
                "N = {n}\n{}",
                if matches!(self, Family::Protocol) { PROTOCOL } else { PHILOSOPHERS }
            );
        };
        let channels = events(0..if matches!(self, Family::Deep) { 2 } else { 3 * n + 1 });
        format!("channel {channels}\nLEFT = {left}\nRIGHT = {right}\nassert LEFT = RIGHT\n")
    }

    fn sides(self, n: usize) -> Option<(String, String)> {
        Some(match self {
            Family::Philosophers | Family::Protocol => return None,
            Family::Pipeline => {
                let cell = |i: usize| format!("(mu X . e{i} -> e{} -> X)", i + 1);
                let chain = (1..n)
                    .fold(cell(0), |before, i| format!("({before} [| {{e{i}}} |] {})", cell(i)));
                let counter = format!(
                    "let C(k) = k < {n} & e0 -> C(k + 1) [] k > 0 & e{n} -> C(k - 1) within C(0)"
                );
                (format!("{chain} \\ {{{}}}", events(1..n)), counter)
            }
            Family::Wide => {
                let mut shuffled: Vec<_> = (0..n).map(once).collect();
                fastrand::Rng::with_seed(0).shuffle(&mut shuffled);
                (joined("[]", (0..n).map(once)), joined("[]", shuffled))
            }
            Family::Deep => {
                let run = "e0 -> ".repeat(n);
                (format!("{run}(e1 -> STOP [> e1 -> STOP)"), format!("{run}e1 -> STOP"))
            }
            Family::Distribute => {
                let either = |i| joined("|~|", [once(2 * i), once(2 * i + 1)]);
                let outcome = |bits: usize| {
                    joined("[]", (0..n).map(|i| once(2 * i + (bits >> (n - 1 - i) & 1))))
                };
                (joined("[]", (0..n).map(either)), joined("|~|", (0..1 << n).map(outcome)))
            }
            Family::Regroup => {
                let parts = || (0..n).map(|i| [0, 1, 2].map(|k| once(3 * i + k)));
                (
                    joined("|||", parts().map(|[a, b, c]| format!("({a} |~| {b}) |~| {c}"))),
                    joined("|||", parts().map(|[a, b, c]| format!("{a} |~| ({b} |~| {c})"))),
                )
            }
            Family::Timeouts => {
                let hidden = joined("|||", (1..=n).map(|i| format!("{} [] {}", once(i), once(0))));
                (
                    format!("({hidden}) \\ {{e0}}"),
                    joined("|||", (1..=n).map(|i| once(i) + " [> STOP")),
                )
            }
            Family::Relay => {
                let cell = |i: usize| format!("e{i} -> e{} -> ", i + 1).repeat(4) + "STOP";
                let link = |before: String, i| format!("({before}) [| {{e{i}}} |] ({})", cell(i));
                let early =
                    (1..n).fold(cell(0), |before, i| format!("({}) \\ {{e{i}}}", link(before, i)));
                (early, format!("({}) \\ {{{}}}", (1..n).fold(cell(0), link), events(1..n)))
            }
        })
    }
}

const PHILOSOPHERS: &str = "
channel sit, getup : {0..N-1}
channel up, down : {0..N-1}.{0..N-1}
first(i) = if i == 0 then 1 else i
second(i) = if i == 0 then 0 else (i + 1) % N
PHIL(i) = sit.i -> up.i.first(i) -> up.i.second(i) -> down.i.second(i) -> down.i.first(i) -> getup.i -> PHIL(i)
FORK(j) = [] i : {j, (j + N - 1) % N} @ up.i.j -> down.i.j -> FORK(j)
TABLE = (||| i : {0..N-1} @ PHIL(i)) [| {| up, down |} |] (||| j : {0..N-1} @ FORK(j))
assert TABLE :[deadlock free [F]]
";

/// Either medium may lose a message, and then says so.
const PROTOCOL: &str = r"
channel left, right : {1..N}
channel send, deliver : {0, 1}.{1..N}
channel reply, confirm : {0, 1}
channel lost
SENDER(bit) = left?x -> TRY(bit, x)
TRY(bit, x) = send.bit.x -> (confirm.bit -> SENDER(1 - bit) [] lost -> TRY(bit, x))
RECEIVER(bit) = deliver?tag?x ->
  if tag == bit then right.x -> reply.bit -> RECEIVER(1 - bit) else reply.tag -> RECEIVER(bit)
OUT = send?tag?x -> (deliver.tag.x -> OUT |~| lost -> OUT)
BACK = reply?tag -> (confirm.tag -> BACK |~| lost -> BACK)
LINK = (OUT ||| BACK) [| {| deliver, reply |} |] RECEIVER(0)
ABP = (SENDER(0) [| {| send, confirm, lost |} |] LINK) \ {| send, deliver, reply, confirm, lost |}
COPY = left?x -> right.x -> COPY
assert COPY [F= ABP
";
