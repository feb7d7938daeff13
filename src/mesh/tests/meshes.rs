//! The mesher: shapes, sizes, refinement and location.

use super::*;

#[test]
fn the_solenoid_starts_small_with_exact_areas() {
    let (problem, body) = solenoid();
    for position in [0.0, 15.0, 19.5, 19.999, 20.0] {
        let mesh = checked(
            &mesher(&problem, Some(Placement { body, position }), Sizing::Adaptive).unwrap(),
        );
        println!("{position} {} {}", mesh.triangles.len(), mesh.smallest_angle().to_degrees());
        assert!(mesh.triangles.len() < 800, "{} triangles", mesh.triangles.len());
        for (region, area) in [(1, 836.0), (2, 720.0), (3, 800.0)] {
            assert_close(area_of(&mesh, RegionId::new(region)), area, 1e-12);
        }
        let half_disc = 0.5 * PI * mesh.exterior.unwrap().radius.powi(2);
        assert_close(area_where(&mesh, |triangle| triangle.exterior), half_disc, 1e-9);
        assert_close(area_where(&mesh, |triangle| !triangle.exterior), half_disc, 1e-9);
        refined_mesh(&problem, Some(Placement { body, position }), 1);
    }
}
