//! Surfaces from curve loops, which each kernel puts in order in its own way.

use std::collections::{BTreeMap, BTreeSet};

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::cascade::CONFUSION;
use super::{Kernel, Model, Tag, show};
use crate::diagnostic::{Error, Result};
use crate::input::geo::syntax::Kind;

impl Model {
    pub(super) fn define_surface(&mut self, tag: Tag, loops: &[Tag]) -> Result<Tag> {
        let mut curves = Vec::new();
        for &tag in loops {
            let outline =
                self.loops.get(&tag.abs()).ok_or_else(|| Kind::Loop.tagged(tag).unknown())?;
            self.work.charge(8 * outline.curves.len())?;
            let cycles = match self.kernel {
                Kernel::BuiltIn => self.put_in_order(&outline.curves),
                Kernel::OpenCascade => self.mend_signs(&outline.curves),
            };
            let mut cycles = cycles.map_err(|error| error.at(&outline.span))?;
            if self.kernel == Kernel::OpenCascade {
                // OpenCASCADE joins ends that are different points with copies of the curves.
                self.doubts.adrift |= self.put_in_order(&cycles).is_err();
                let starts_backwards = cycles.first().is_some_and(|&first| first < 0);
                self.doubts.repaired_loops |= starts_backwards || cycles != outline.curves;
                if starts_backwards {
                    // The repair starts the loop one curve earlier, and uses up a tag.
                    cycles.rotate_right(1);
                    self.highest[Kind::Loop as usize] += 1;
                }
            }
            if tag < 0 {
                cycles = cycles.iter().rev().map(|curve| -curve).collect();
            }
            curves.extend(cycles);
        }
        if curves.is_empty() {
            return Err(Error::new("expected a surface with an outline, found no curves"));
        }
        self.put_surface(tag, curves)
    }

    /// Chains signed curves into cycles, each begun by the first curve that is left.
    pub(super) fn put_in_order(&self, curves: &[Tag]) -> Result<Vec<Tag>> {
        let ends: Vec<[Tag; 2]> =
            curves.iter().map(|&curve| self.ends(curve)).collect::<Result<_>>()?;
        let mut unused: BTreeSet<(Tag, usize)> =
            ends.iter().enumerate().map(|(k, ends)| (ends[0], k)).collect();
        let mut ordered = Vec::new();
        for (first, &[home, _]) in ends.iter().enumerate() {
            let mut k = first;
            while unused.remove(&(ends[k][0], k)) {
                ordered.push(curves[k]);
                let reached = ends[k][1];
                match unused.range((reached, 0)..(reached + 1, 0)).next() {
                    _ if reached == home => break,
                    Some(&(_, next)) => k = next,
                    None => {
                        let error = self.gap(curves[k])?;
                        return Err(match unused.iter().find(|&&(_, k)| ends[k][1] == reached) {
                            Some(&(_, k)) => error
                                .hint(format!("write {} in place of {}", -curves[k], curves[k])),
                            None => error,
                        });
                    }
                }
            }
        }
        Ok(ordered)
    }

    /// OpenCASCADE heeds no signs, and joins curves whose ends coincide.
    fn mend_signs(&self, curves: &[Tag]) -> Result<Vec<Tag>> {
        let mut leaving = RTree::new();
        for (k, &curve) in curves.iter().enumerate() {
            for signed in [curve, -curve] {
                let start = self.point(self.ends(signed)?[0])?.at;
                leaving.insert(GeomWithData::new(start.to_array(), (k, signed)));
            }
        }
        let mut unused: BTreeMap<usize, Tag> = curves.iter().copied().enumerate().collect();
        let mut ordered = Vec::new();
        while let Some((_, mut curve)) = unused.pop_first() {
            let home = self.point(self.ends(curve)?[0])?.at;
            loop {
                ordered.push(curve);
                let reached = self.point(self.ends(curve)?[1])?.at;
                let near: Vec<_> =
                    leaving.locate_within_distance(reached.to_array(), CONFUSION.powi(2)).collect();
                self.work.charge(near.len())?;
                match near
                    .iter()
                    .map(|found| found.data)
                    .filter(|(k, _)| unused.contains_key(k))
                    .min()
                {
                    Some((k, next)) => (_, curve) = (unused.remove(&k), next),
                    None if reached.distance(home) <= CONFUSION => break,
                    None => return Err(self.gap(curve)?),
                }
            }
        }
        Ok(ordered)
    }

    fn gap(&self, curve: Tag) -> Result<Error> {
        let end = self.ends(curve)?[1];
        let at = show(self.point(end)?.at);
        Ok(Error::new(format!(
            "this loop is not closed: curve {curve} ends at point {end} {at}, where no other starts"
        )))
    }
}
