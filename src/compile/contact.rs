//! Tangency at a known point.
//!
//! "P is on the circle and on the line, and they touch" has only double roots. "They run the same
//! way at P" says the same, and has simple ones. So a `tangent` waits until the whole model is
//! read, and takes the second form if the two share a point.

use super::call::Chosen;
use super::constrain::Attribution;
use super::scope::PRELUDE;
use super::value::{Object, Value};
use super::{Checked, Compiler};
use crate::syntax::Name;
use crate::system::{Coordinates, Node, Role};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Contacts {
    /// The points known to be on each curve, with the constraint that puts each there.
    members: FxHashMap<Vec<Node>, Vec<(Coordinates, usize)>>,
    /// The ends and the length of each bar. They are only looked into if there is a tangency.
    bars: Vec<([Coordinates; 2], Node, usize)>,
    tangencies: Vec<(Attribution, Name, Chosen)>,
    finishing: bool,
}

/// What is known of a line or a conic, whichever value stands for it.
struct Carrier {
    /// The same for all values that describe it with the same expressions.
    key: Vec<Node>,
    members: Vec<Coordinates>,
    straight: bool,
    round: bool,
}

fn carrier(object: &Object) -> Option<Carrier> {
    let points = |names: &[&str]| -> Vec<_> {
        names.iter().filter_map(|name| object.coordinates(name).cloned()).collect()
    };
    let (mut parts, members, numbers): (_, _, &[&str]) = match &*object.kind {
        "segment" => (points(&["start", "end"]), points(&["start", "end"]), &[]),
        "line" if object.field("_through").is_some() => {
            (points(&["anchor", "_through"]), points(&["anchor", "_through"]), &[])
        }
        "line" => (points(&["direction"]), vec![], &["offset"]),
        "circle" | "arc" => (points(&["center"]), points(&["start", "end"]), &["radius"]),
        "ellipse" => (points(&["center", "axis"]), vec![], &["major", "minor"]),
        _ => return None,
    };
    let straight = matches!(&*object.kind, "segment" | "line");
    if straight {
        parts.sort();
    }
    let flat = parts.first()?.len() == 2;
    let key =
        parts.into_iter().flatten().chain(numbers.iter().filter_map(|name| object.number(name)));
    flat.then(|| Carrier { key: key.collect(), members, straight, round: numbers == ["radius"] })
}

impl Compiler<'_> {
    pub(super) fn enter_unless_deferred(
        &mut self,
        call: &Name,
        chosen: Chosen,
        name: Option<&str>,
    ) -> Checked<Value> {
        if chosen.0 == PRELUDE
            && !self.is_standard(call.span)
            && matches!(&*call.text, "on" | "tangent")
        {
            chosen.2.iter().for_each(|value| self.draw(value, None));
        }
        match (chosen.0, &*call.text, &chosen.2[..]) {
            (PRELUDE, "on", [Value::Tuple(point), Value::Object(object)]) => {
                if let Some(carrier) = carrier(object) {
                    let constraint = self.constraint(Role::Stated);
                    self.contacts
                        .members
                        .entry(carrier.key)
                        .or_default()
                        .push((point.coordinates.clone(), constraint));
                }
            }
            (PRELUDE, "tangent", [Value::Object(a), Value::Object(b)])
                if !self.contacts.finishing && carrier(a).is_some() && carrier(b).is_some() =>
            {
                self.constraint(Role::Stated);
                self.contacts.tangencies.push((
                    self.pending.attribution.clone(),
                    call.clone(),
                    chosen,
                ));
                return Ok(Value::nothing());
            }
            _ => {}
        }
        self.enter(call, chosen, name)
    }

    pub(super) fn note_bar(&mut self, segment: &Value, length: Node) {
        let constraint = self.constraint(Role::Stated);
        let ends = segment
            .as_object("segment")
            .and_then(|own| own.coordinates("start").zip(own.coordinates("end")));
        self.contacts.bars.extend(
            ends.filter(|ends| ends.0.len() == 2)
                .map(|(a, b)| ([a.clone(), b.clone()], length, constraint)),
        );
    }

    /// Two of these curves that touch have no other point in common.
    fn shared_point(&self, a: &Value, b: &Value) -> Option<(Coordinates, Vec<usize>)> {
        let (Value::Object(a), Value::Object(b)) = (a, b) else { return None };
        let (a, b) = (carrier(a)?, carrier(b)?);
        let members = |carrier: &Carrier| {
            let noted = self.contacts.members.get(&carrier.key).into_iter().flatten();
            let own = carrier.members.iter().map(|point| (point.clone(), None));
            own.chain(noted.map(|(point, by)| (point.clone(), Some(*by)))).collect::<Vec<_>>()
        };
        let of_b = members(&b);
        let shared = members(&a).into_iter().find_map(|(point, first)| {
            let second = of_b.iter().find(|other| other.0 == point)?.1;
            Some((point, first.into_iter().chain(second).collect()))
        });
        shared.filter(|_| a.straight || b.straight || a.round && b.round)
    }

    pub(super) fn finish_tangencies(&mut self) {
        self.contacts.finishing = true;
        let Contacts { bars, members, tangencies, .. } = &mut self.contacts;
        // Each end of a bar is on the circle about the other.
        for ([a, b], length, constraint) in bars.iter().filter(|_| !tangencies.is_empty()) {
            for (centre, point) in [(a, b), (b, a)] {
                members
                    .entry(centre.iter().chain([length]).copied().collect())
                    .or_default()
                    .push((point.clone(), *constraint));
            }
        }
        for (attribution, mut call, chosen) in std::mem::take(&mut self.contacts.tangencies) {
            if self.is_standard(call.span) {
                call.span = attribution.span;
            }
            self.pending.attribution = attribution;
            let (a, b) = (chosen.2[0].clone(), chosen.2[1].clone());
            // Errors are already listed.
            let _ = match self.shared_point(&a, &b) {
                Some((point, needs)) => {
                    let own = self.constraint(Role::Stated);
                    self.system.constraints[own].needs = needs;
                    let call = Name { text: "_touch_at".into(), span: call.span };
                    self.call_prelude(&call, &[Value::point(point), a, b], None)
                }
                None => self.enter(&call, chosen, None),
            };
        }
    }
}
