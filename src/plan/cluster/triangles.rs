//! Shape recognition, after Fudos and Hoffmann, "A graph-constructive approach to solving systems of
//! geometric constraints": three clusters in the plane that share points pairwise are one.

use rustc_hash::FxHashSet;

/// Beyond this many shared points, pairs of them are not tried as separators.
const MOST_HINGES: usize = 80;

struct Clusters {
    /// Empty once merged into another.
    points: Vec<Vec<usize>>,
    /// May still list points that are no longer shared.
    hinges: Vec<Vec<usize>>,
    at: Vec<Vec<usize>>,
}

impl Clusters {
    fn hinges(&mut self, cluster: usize) -> Vec<usize> {
        let at = &self.at;
        self.hinges[cluster].retain(|&point| at[point].len() > 1);
        self.hinges[cluster].clone()
    }

    fn others(&self, point: usize, cluster: usize) -> impl Iterator<Item = usize> + '_ {
        self.at[point].iter().copied().filter(move |&other| other != cluster)
    }

    /// Clusters that are rigid together with this one.
    fn partners(&mut self, cluster: usize) -> Option<Vec<usize>> {
        let hinges = self.hinges(cluster);
        let mut touching: Vec<(usize, usize)> = hinges
            .iter()
            .flat_map(|&point| self.others(point, cluster).map(move |other| (other, point)))
            .collect();
        touching.sort_unstable();
        if let Some(twice) = touching.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Some(vec![cluster, twice[0].0]);
        }
        let hinge_with = |other: usize| {
            touching.binary_search_by_key(&other, |own| own.0).ok().map(|at| touching[at].1)
        };
        // Of two partners the smaller finds the larger, so the largest need not look.
        let largest =
            touching.iter().map(|own| own.0).max_by_key(|&other| self.hinges[other].len());
        for &(second, first_hinge) in touching.iter().filter(|own| Some(own.0) != largest) {
            for far in self.hinges(second).into_iter().filter(|&far| far != first_hinge) {
                if let Some(third) = self
                    .others(far, second)
                    .find(|&third| hinge_with(third).is_some_and(|own| own != first_hinge))
                {
                    return Some(vec![cluster, second, third]);
                }
            }
        }
        None
    }

    fn merge(&mut self, group: &[usize]) -> usize {
        let kept =
            group.iter().copied().max_by_key(|&cluster| self.points[cluster].len()).unwrap_or(0);
        for &gone in group.iter().filter(|&&cluster| cluster != kept) {
            self.hinges[gone].clear();
            for point in std::mem::take(&mut self.points[gone]) {
                self.at[point].retain(|&other| other != gone);
                if !self.at[point].contains(&kept) {
                    self.at[point].push(kept);
                    self.points[kept].push(point);
                    self.hinges[kept].push(point);
                }
            }
        }
        kept
    }

    /// The clusters on one side of two points that cut the graph, if a count calls them rigid.
    fn separated(&self) -> Option<Vec<usize>> {
        let hinges: Vec<usize> =
            (0..self.at.len()).filter(|&point| self.at[point].len() > 1).collect();
        let pairs = (hinges.len() <= MOST_HINGES).then(|| {
            hinges
                .iter()
                .flat_map(|&a| hinges.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
        })?;
        let sides = pairs
            .flat_map(|pair| self.at[pair[0]].iter().map(move |&start| self.side(start, pair)));
        let rigid = |side: &Vec<usize>| {
            let pins: Vec<usize> =
                side.iter().flat_map(|&cluster| &self.hinges[cluster]).copied().collect();
            let joints = pins.len() - FxHashSet::from_iter(&pins).len();
            side.len() > 1 && 3 * side.len() == 2 * joints + 3
        };
        sides.filter(rigid).min_by_key(Vec::len)
    }

    fn side(&self, start: usize, cut: [usize; 2]) -> Vec<usize> {
        let (mut side, mut seen, mut next) = (vec![start], FxHashSet::from_iter([start]), 0);
        while let Some(&cluster) = side.get(next) {
            let points = self.hinges[cluster].iter().filter(|point| !cut.contains(point));
            side.extend(
                points.flat_map(|&point| &self.at[point]).filter(|&&other| seen.insert(other)),
            );
            next += 1;
        }
        side
    }
}

/// The largest clusters that these bars between `count` points merge into.
pub fn clusters(count: usize, bars: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let points: Vec<Vec<usize>> = bars.iter().map(|bar| bar.to_vec()).collect();
    let mut own = Clusters { hinges: points.clone(), points, at: vec![vec![]; count] };
    bars.iter()
        .enumerate()
        .for_each(|(at, bar)| bar.iter().for_each(|&point| own.at[point].push(at)));
    let mut waiting: std::collections::VecDeque<usize> = (0..bars.len()).collect();
    let mut queued = vec![true; bars.len()];
    loop {
        let group = match waiting.pop_front() {
            Some(cluster) => {
                queued[cluster] = false;
                let Some(group) = own.partners(cluster) else { continue };
                group
            }
            None => match own.separated() {
                Some(group) => group,
                None => break,
            },
        };
        let merged = own.merge(&group);
        if !std::mem::replace(&mut queued[merged], true) {
            waiting.push_back(merged);
        }
    }
    own.points.retain(|points| !points.is_empty());
    own.points
}
