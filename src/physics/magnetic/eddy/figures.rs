//! Every figure of one alternating field, each with its error and its goal.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use num_complex::Complex64;

use super::harmonic::{Harmonic, Terminal};
use super::solution::{AcCoil, AcPath, AcProbe, AcRegion, AcSolution};
use crate::diagnostic::{Error, Result, Warning};
use crate::fem::{Estimate, Local, Medium, Patch, Phasors, Sample};
use crate::geometry::Vec2;
use crate::mesh::{CORNERS, TriangleId};
use crate::physics::adapt::Goal;
use crate::physics::magnetic::gauges::Gauge;
use crate::physics::magnetic::shroud::Shroud;
use crate::physics::magnetic::stress::{Movement, interpolate};
use crate::physics::solution::{BodyFigures, MeshFigures};
use crate::problem::{BodyId, CoilId, Path, ProbeLine, RegionId, Symmetry};

const J: Complex64 = Complex64::I;
/// A region's loss is held to the tolerance of at least this share of the whole.
const LEAST_REGION_SHARE: f64 = 0.03;
/// A point's field converges more slowly than an integral, so it is given this many tolerances.
const POINT_ALLOWANCE: f64 = 2.0;
/// The mesh is refined for about so many points of a line.
const GOALS_PER_LINE: usize = 12;

struct Figures<'h, 'a, 'p> {
    harmonic: &'h Harmonic<'a, 'p>,
    gauge: Gauge<'h>,
    goals: Vec<Goal>,
    warnings: Vec<Warning>,
}

/// The solution has no field yet.
pub fn figures(harmonic: &Harmonic, frequency: f64) -> Result<(AcSolution, Vec<Goal>)> {
    let (model, problem) = (harmonic.model, harmonic.model.problem);
    let mut all = Figures {
        harmonic,
        gauge: Gauge::new(problem, &harmonic.field.parts[0].field),
        goals: Vec::new(),
        warnings: [&harmonic.warnings[..], &model.conductors.warnings].concat(),
    };
    let (total, regions) = all.losses()?;
    let coils = (problem.coils.iter_enumerated())
        .map(|(id, coil)| Ok((coil.name.clone(), all.coil(id, &regions)?)))
        .collect::<Result<_>>()?;
    let bodies = (problem.bodies.iter_enumerated())
        .map(|(id, body)| Ok((body.name.clone(), all.body(id)?)))
        .collect::<Result<_>>()?;
    let asked = &problem.gauges;
    let probes = asked.probes.iter().map(|&point| all.probe(point, 0.0)).collect::<Result<_>>()?;
    let lines = asked
        .lines
        .iter()
        .map(|line| Ok((line.name.clone(), all.line(line)?)))
        .collect::<Result<_>>()?;
    let paths = asked
        .paths
        .iter()
        .map(|path| Ok((path.name.clone(), all.path(path)?)))
        .collect::<Result<_>>()?;
    let named = |(region, figures): (RegionId, _)| (problem.regions[region].name.clone(), figures);
    let solution = AcSolution {
        frequency,
        loss: total.loss,
        loss_error: total.loss_error,
        coils,
        bodies,
        regions: regions.into_iter().map(named).collect(),
        probes,
        lines,
        paths,
        mesh: MeshFigures::of(&model.space, 0),
        converged: true,
        warnings: all.warnings,
        field: None,
    };
    Ok((solution, all.goals))
}

fn length(vector: [Complex64; 2]) -> f64 {
    vector[0].norm().hypot(vector[1].norm())
}

impl Figures<'_, '_, '_> {
    /// Records a goal, and returns its error.
    fn aim(&mut self, goal: Goal) -> f64 {
        let error = goal.estimate.total;
        self.goals.push(goal);
        error
    }

    /// In all, and in each region that can have any.
    fn losses(&mut self) -> Result<(AcRegion, BTreeMap<RegionId, AcRegion>)> {
        let Harmonic { model, field, .. } = self.harmonic;
        let region = |patch: Patch| model.space.mesh.triangles[patch.triangle].region;
        let mut patches: IndexVec<RegionId, [Vec<Patch>; 2]> =
            index_vec![Default::default(); model.problem.regions.len()];
        for &triangle in &model.conductors.triangles {
            patches[region(triangle.into())][0].push(triangle.into());
        }
        for patch in field.reluctivity.lossy_patches() {
            patches[region(patch)][1].push(patch);
        }

        let (mut whole, mut found) = (Phasors::zero(model.size()), Vec::new());
        for (id, [conducting, lagging]) in patches.iter_enumerated() {
            if conducting.len() + lagging.len() > 0 {
                let mut derivative = Phasors::zero(model.size());
                let loss = self.joule_loss(conducting, &mut derivative)
                    + self.iron_loss(lagging, &mut derivative);
                let adjoint = self.harmonic.adjoint(&derivative)?;
                whole.add(Complex64::ONE, &adjoint);
                found.push((id, loss, self.harmonic.weigh(&adjoint).0));
            }
        }
        let total = found.iter().fold(0.0, |sum, (_, loss, _)| sum + loss);
        // A loss that is lost in the rounding of the reactive power is not worth pursuing.
        let least = 1e-9 * self.harmonic.omega * self.harmonic.norm.powi(2);
        let mut regions = BTreeMap::new();
        for (id, loss, estimate) in found {
            let name = format!("the loss in `{}`", model.problem.regions[id].name);
            let goal = Goal::new(name, estimate, loss.max(LEAST_REGION_SHARE * total), least);
            regions.insert(id, AcRegion { loss, loss_error: self.aim(goal) });
        }
        let goal = Goal::new("the loss".into(), self.harmonic.weigh(&whole).0, total, least);
        Ok((AcRegion { loss: total, loss_error: self.aim(goal) }, regions))
    }

    /// The integral of |J|^2 / (2 sigma). Its derivative is that of -j omega conj(J) dA.
    fn joule_loss(&self, patches: &[Patch], derivative: &mut Phasors) -> f64 {
        let Harmonic { model, field, omega, .. } = self.harmonic;
        let mut loss = 0.0;
        for (part, load) in field.parts.iter().zip([&mut derivative.im, &mut derivative.re]) {
            for &Patch { triangle, .. } in patches {
                model.add_conduction_load(triangle, load, |site| {
                    let density = part.current_density(triangle, site);
                    let conductivity = model.conductors.conductivity(triangle, site.point);
                    loss += 0.5 * site.weight * density * density / conductivity;
                    -omega * density
                });
            }
        }
        loss
    }

    /// The integral of omega conj(B) . Im(nu) B / 2.
    fn iron_loss(&self, patches: &[Patch], derivative: &mut Phasors) -> f64 {
        let Harmonic { model, field, omega, .. } = self.harmonic;
        let (medium, mut loss) = (field.reluctivity.imaginary(), 0.0);
        let loads = [(&mut derivative.re, *omega), (&mut derivative.im, -omega)];
        for (part, (load, factor)) in field.parts.iter().zip(loads) {
            for &patch in patches {
                let mut local = Local::default();
                for (site, sample) in part.field.potential.samples(patch) {
                    let Sample { value, vector } = medium.respond(patch, &site, sample).0;
                    loss += 0.5
                        * omega
                        * site.weight
                        * (value * sample.value + vector.dot(sample.vector));
                    site.test(
                        Sample { value: factor * value, vector: factor * vector },
                        &mut local,
                    );
                }
                model.space.scatter(patch.triangle, &local, &mut load[..model.space.unknowns()]);
            }
        }
        loss
    }

    fn coil(&mut self, id: CoilId, regions: &BTreeMap<RegionId, AcRegion>) -> Result<AcCoil> {
        let harmonic @ Harmonic { model, omega, .. } = self.harmonic;
        let coil = &model.problem.coils[id];
        let Terminal { ref load, resistance, solid_resistance, current, linkage, wires } =
            harmonic.terminals[id];
        let linkage = linkage + wires * current;
        let voltage = coil.voltage.unwrap_or(resistance * current + J * omega * linkage);

        let (current_error, voltage_error, mut linkage_error);
        if let Some(adjoint) = harmonic.current_adjoint(id) {
            let (estimate, gross) = harmonic.weigh(&adjoint);
            // The linkage is what the resistance leaves of the voltage.
            let size = current.norm().min(omega * linkage.norm() / resistance);
            let gross = if size < current.norm() { 0.0 } else { gross };
            let goal = Goal::new(format!("the current in `{}`", coil.name), estimate, size, gross);
            (current_error, voltage_error) = (self.aim(goal), 0.0);
            linkage_error = resistance * current_error / omega;
        } else {
            let (estimate, gross) =
                harmonic.weigh(&harmonic.adjoint(&Phasors::real(load.clone()))?);
            let name = format!("the flux linkage of `{}`", coil.name);
            linkage_error = self.aim(Goal::new(name, estimate, linkage.norm(), gross));
            (current_error, voltage_error) = (0.0, omega * linkage_error);
        }

        let flows = current != Complex64::ZERO;
        let mut weighted = linkage;
        if flows && solid_resistance > 0.0 {
            // Weighting by the true current adds the eddy currents' own loss.
            let own = || coil.regions().filter_map(|region| regions.get(&region));
            let loss: f64 = own().map(|region| region.loss).sum();
            let to_linkage = 2.0 * J / (omega * current.conj());
            let eddy_loss = self.eddy_loss(id);
            weighted += to_linkage * eddy_loss;
            let loss_error: f64 = own().map(|region| region.loss_error).sum();
            linkage_error += to_linkage.norm() * loss_error * (eddy_loss / loss).sqrt();
        }

        let returns = model.check_return(id);
        let impedance = (flows && returns.is_ok()).then(|| voltage.fdiv(current));
        let far = harmonic.field.parts.iter().any(|part| part.field.far_field.is_some());
        let finite = returns.is_ok() || !far;
        self.warnings.extend(returns.err().map(Warning::from));
        Ok(AcCoil {
            current,
            current_error,
            voltage: finite.then_some(voltage),
            voltage_error: finite.then_some(voltage_error),
            flux_linkage: finite.then_some(weighted),
            flux_linkage_error: finite.then_some(linkage_error),
            impedance,
            impedance_error: impedance
                .map(|z| (voltage_error + z.norm() * current_error) / current.norm()),
            resistance,
            winding_loss: 0.5 * (resistance - solid_resistance) * current.norm_sqr(),
        })
    }

    /// What the eddy currents add to the loss in a coil's solid conductors.
    fn eddy_loss(&self, coil: CoilId) -> f64 {
        let Harmonic { model, field, .. } = self.harmonic;
        let mut loss = 0.0;
        for &id in &model.conductors.triangles {
            if model.densities.coil_in(model.space.mesh.triangles[id].region) == Some(coil) {
                for site in model.space.sites(id) {
                    let [re, im] = field.parts.each_ref().map(|part| part.eddy_density(id, &site));
                    loss += 0.5 * site.weight * (re * re + im * im)
                        / model.conductors.conductivity(id, site.point);
                }
            }
        }
        loss
    }

    fn body(&mut self, id: BodyId) -> Result<BodyFigures> {
        let model = self.harmonic.model;
        let (body, mut shroud) = (&model.problem.bodies[id], model.shroud(id)?);
        if shroud.is_cut {
            let message = format!("the domain's border cuts the body `{}`", body.name);
            let hint = "its force is that on the drawn part, as if a thin gap ran along the cut";
            self.warnings.push(Error::new(message).hint(hint).into());
        }
        // On a body that is not magnetic J x B is all of the force. It stays accurate at low
        // frequencies, where the stresses round the body nearly cancel.
        let lorentz = !body.regions.iter().any(|&region| {
            let material = model.problem.material_of(region);
            material.is_magnetic() || material.sheets.is_some() || material.loss_angle != [0.0; 2]
        });
        if lorentz {
            let mesh = &model.space.mesh;
            let is_member = |&id: &TriangleId| shroud.membership(mesh.triangles[id].region) == 1.0;
            shroud.cells = mesh.triangles.indices().filter(is_member).collect();
            shroud.weights.raw.fill(0.0);
            shroud.jumps.clear();
        }
        let mean = |movement| self.mean_work(&shroud, movement, lorentz);
        let (y, mut gross, mut estimate) = mean(Movement::Shift(Vec2::Y))?;
        let (mut force, mut torque, mut torque_error) = (Vec2::new(0.0, y), 0.0, 0.0);
        if model.problem.symmetry != Symmetry::Axisymmetric {
            let (x, x_gross, x_estimate) = mean(Movement::Shift(Vec2::X))?;
            (force.x, gross, estimate) = (x, gross.max(x_gross), estimate.hypot(&x_estimate));
            let placed = model.placement.filter(|placed| placed.body == id);
            let pivot = body
                .motion_to(placed.map_or(0.0, |placed| placed.position))
                .transform_point2(body.pivot);
            let (value, gross, estimate) = mean(Movement::TurnAbout(pivot))?;
            let goal = Goal::new(format!("the torque on `{}`", body.name), estimate, value, gross);
            (torque, torque_error) = (value, self.aim(goal));
        }
        let goal =
            Goal::new(format!("the force on `{}`", body.name), estimate, force.length(), gross);
        Ok(BodyFigures {
            force: force.into(),
            force_error: self.aim(goal),
            torque,
            torque_error,
            checks: None,
        })
    }

    /// The mean of a force's component or a torque, what it would be if nothing cancelled, and its
    /// error. It is quadratic, so its mean is half the sum of the two parts' values.
    fn mean_work(
        &self,
        shroud: &Shroud,
        movement: Movement,
        lorentz: bool,
    ) -> Result<(f64, f64, Estimate)> {
        let harmonic @ Harmonic { model, field, omega, .. } = self.harmonic;
        let (mut value, mut gross, mut derivative) = (0.0, 0.0, Phasors::zero(model.size()));
        for (part, half) in field.parts.iter().zip([0.5.into(), -0.5 * J]) {
            let work = part.work(shroud, movement);
            (value, gross) = (value + work.value / 2.0, gross + work.gross / 2.0);
            derivative.add_real(half, &model.extend(&work.derivative));

            // The eddy currents follow the field as well: dJ = -j omega sigma dA.
            let (stress, mut load) = (part.stress(shroud), vec![0.0; model.size()]);
            for &cell in &shroud.cells {
                if model.conductors.conducts(model.space.mesh.triangles[cell].region) {
                    let local = stress.field.local(cell);
                    model.add_conduction_load(cell, &mut load, |site| {
                        let share = stress
                            .lorentz_share(cell, interpolate(stress.weights(cell), site.local));
                        let velocity = movement.beside_mirror(shroud).velocity(site.point);
                        share
                            * model.conductors.conductivity(cell, site.point)
                            * site.sample(&local).vector.perp().dot(velocity)
                    });
                }
            }
            derivative.add_real(-J * omega * half, &load);
        }
        let (estimate, most) = harmonic.weigh(&harmonic.adjoint(&derivative)?);
        // J x B may be small by the phase between them, which its own sum does not show.
        Ok((value, if lorentz { gross.max(most / 2.0) } else { gross }, estimate))
    }

    fn read(&self, point: Vec2) -> Result<AcProbe> {
        let (triangle, local) = self.gauge.locate(point)?;
        let [re, im] = self.harmonic.field.read(triangle, local);
        let phasors = |re: Vec2, im: Vec2| [Complex64::new(re.x, im.x), Complex64::new(re.y, im.y)];
        Ok(AcProbe {
            point: point.into(),
            b: phasors(re.b, im.b),
            b_error: None,
            h: phasors(re.h, im.h),
            j: Complex64::new(re.current_density, im.current_density),
        })
    }

    /// A field below `least`, or far below that nearby, is held to the tolerance of that.
    fn probe(&mut self, point: Vec2, least: f64) -> Result<AcProbe> {
        let harmonic @ Harmonic { model, field, .. } = self.harmonic;
        let (probe, (triangle, local)) = (self.read(point)?, self.gauge.locate(point)?);
        let flux = model.medium.distortion(triangle, point).flux();
        let component = |direction: Vec2| {
            let mut load = model.space.zero_load();
            model.space.add_point_load(
                triangle,
                local,
                Sample::of_vector(flux * direction),
                &mut load,
            );
            harmonic.estimate(&Phasors::real(model.extend(&load)))
        };
        let estimate = component(Vec2::X)?.hypot(&component(Vec2::Y)?);
        let nearby =
            CORNERS.into_iter().flat_map(|corner| field.read(triangle, 0.7 * corner + 0.1));
        let size = nearby
            .map(|reading| 0.1 * reading.b.length())
            .fold(length(probe.b).max(least), f64::max);
        let name = format!("the field at {}", model.problem.unit.point(point));
        let b_error = Some(self.aim(Goal::optional(name, estimate, POINT_ALLOWANCE * size)));
        Ok(AcProbe { b_error, ..probe })
    }

    fn line(&mut self, line: &ProbeLine) -> Result<Vec<AcProbe>> {
        let place = |k: usize| line.from.lerp(line.to, k as f64 / (line.points - 1).max(1) as f64);
        let probes: Vec<AcProbe> =
            (0..line.points).map(|k| self.read(place(k))).collect::<Result<_>>()?;
        let peak = probes.iter().map(|probe| length(probe.b)).fold(0.0, f64::max);
        for k in (0..line.points).step_by(line.points.div_ceil(GOALS_PER_LINE)) {
            self.probe(place(k), 0.1 * peak)?;
        }
        Ok(probes)
    }

    fn path(&mut self, path: &Path) -> Result<AcPath> {
        let harmonic @ Harmonic { model, field, .. } = self.harmonic;
        let symmetry = model.problem.symmetry;
        let handedness = if symmetry == Symmetry::Axisymmetric { 1.0 } else { -1.0 };
        let start = path.curves.first().map(|curve| (curve.start(), -handedness));
        let end = path.curves.last().map(|curve| (curve.end(), handedness));
        let (mut flux, mut gross, mut load) = (Complex64::ZERO, 0.0, model.space.zero_load());
        for (point, sign) in start.into_iter().chain(end) {
            let (triangle, local) = self.gauge.locate(point)?;
            let [re, im] = field.read(triangle, local).map(|reading| reading.flux);
            (flux, gross) = (flux + sign * Complex64::new(re, im), gross + re.hypot(im));
            model.space.add_point_load(
                triangle,
                local,
                Sample::of_value(sign * symmetry.sweep(point)),
                &mut load,
            );
        }
        let estimate = harmonic.estimate(&Phasors::real(model.extend(&load)))?;
        let goal =
            Goal::new(format!("the flux through `{}`", path.name), estimate, flux.norm(), gross);
        Ok(AcPath { flux, flux_error: self.aim(goal) })
    }
}
