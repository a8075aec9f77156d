//! Solves the framework on standard input with ezpz, and prints the seconds, then the coordinates.
//! Lines are `point X Y`, `fix POINT AXIS` and `bar A B LENGTH`. With `check`, it analyses freedom too.

use ezpz::datatypes::inputs::DatumPoint;
use ezpz::{Config, Constraint, ConstraintRequest};

fn main() {
    let (mut guesses, mut constraints) = (vec![], vec![]);
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let (word, rest) = line.split_once(' ').expect("a word and numbers");
        let numbers: Vec<f64> = rest.split(' ').map(|x| x.parse().expect("a number")).collect();
        let point =
            |at: usize| DatumPoint::new_xy(2 * numbers[at] as u32, 2 * numbers[at] as u32 + 1);
        match word {
            "point" => guesses.extend((guesses.len() as u32..).zip(numbers.iter().copied())),
            "fix" => {
                let (id, value) = guesses[2 * numbers[0] as usize + numbers[1] as usize];
                constraints.push(Constraint::Fixed(id, value));
            }
            _ => constraints.push(Constraint::Distance(point(0), point(1), numbers[2])),
        }
    }
    let requests: Vec<_> =
        constraints.into_iter().map(ConstraintRequest::highest_priority).collect();
    let began = std::time::Instant::now();
    let outcome = if std::env::args().any(|argument| argument == "check") {
        ezpz::solve_analysis(&requests, guesses, Config::default()).map(|found| found.outcome)
    } else {
        ezpz::solve(&requests, guesses, Config::default())
    };
    println!("{}", began.elapsed().as_secs_f64());
    outcome.iter().flat_map(|found| found.final_values()).for_each(|x| println!("{x}"));
}
