"""Write tests/data/square_line_fem.csv: line impedances by 2-D finite elements. Needs ngsolve.

They are an independent check of core/physics/line.py, most of all with the rod near a wall.
"""

from pathlib import Path

import netgen.occ as occ
import ngsolve as ng


def impedance_ohm(inside: float, rod: float, offset: float, corner: float) -> float:
    flat = inside - 2 * corner
    outline = occ.WorkPlane().MoveTo(-flat / 2, -inside / 2)
    for _ in range(4):
        outline = outline.Line(flat).Arc(corner, 90) if corner else outline.Line(flat).Rotate(90)
    tube = outline.Close().Face()
    tube.edges.name = "tube"
    disc = occ.Circle((offset, 0), rod / 2).Face()
    disc.edges.name = "rod"
    disc.edges.maxh = rod / 60
    mesh = ng.Mesh(occ.OCCGeometry(tube - disc, dim=2).GenerateMesh(maxh=inside / 20))
    mesh.Curve(6)
    space = ng.H1(mesh, order=6, dirichlet="tube|rod")
    u, v = space.TnT()
    matrix = ng.BilinearForm(ng.grad(u) * ng.grad(v) * ng.dx).Assemble().mat
    volts = ng.GridFunction(space)
    volts.Set(1, definedon=mesh.Boundaries("rod"))
    volts.vec.data -= matrix.Inverse(space.FreeDofs(), "sparsecholesky") * (matrix * volts.vec)
    return 376.730313 / ng.InnerProduct(volts.vec, (matrix * volts.vec).Evaluate())


if __name__ == "__main__":
    lines = ["inside_mm,rod_mm,offset_mm,corner_radius_mm,z0_ohm"]
    for ratio in (1.1, 1.3, 2, 4, 10):
        for share in (0, 0.4, 0.8, 0.98):
            for corner in (0, 3, 9, 12.5):
                rod = round(26 / ratio, 3)
                case = (26, rod, round(share * (26 - rod) / 2, 3), corner)
                lines.append(",".join(map(str, case)) + f",{impedance_ohm(*case):.4f}")
    target = Path(__file__).parents[2] / "tests/data/square_line_fem.csv"
    target.write_text("\n".join(lines) + "\n")
