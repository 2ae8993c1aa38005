"""Full-wave S-parameters of one junction on a short stub of line. Needs ngsolve.

The connectors are those of fullwave.py. Everything scales with the tube, so a junction is given
by ratios to the inside size D and solved at values of kD. Ports are left open, which makes the
problem real; one factorisation and a small Krylov basis then serve every frequency.
"""

import netgen.occ as occ
import ngsolve as ng
import numpy as np

ng.SetNumThreads(1)  # the survey runs one solve on each core

D = 20.0
ER = 2.05
BORE = np.exp(50 * ER**0.5 / 59.9584916)  # PTFE diameter over pin diameter
LINE = 2.2 * D  # long enough for the higher modes to die away
# Connector directions left after cutting along the mirror planes, and the axes that are cut.
KINDS = {
    "side1": ([(1, 0, 0)], "y"),
    "side2": ([(1, 0, 0)], "xy"),
    "side3": ([(1, 0, 0), (0, 1, 0)], "x"),
    "side4": ([(1, 0, 0), (0, 1, 0)], "xy"),
    "tee": ([(1, 0, 0)], "yz"),
    "end": ([(0, 0, -1)], "xy"),
}


def mesh_junction(
    kind: str, shape: str, rod: float, pin: float, overhang: float, gap: float, fineness: float
) -> tuple[ng.Mesh, float]:
    """The mesh, and the length of the connector stubs. For `end`, `gap` is the end gap."""
    rod, pin, overhang, gap = rod * D, pin * D, overhang * D, gap * D
    directions, cuts = KINDS[kind]
    up, r, bore = occ.Vec(0, 0, 1), D / 2, pin / 2 * BORE
    stub = 1.6 * bore
    tip = {"tee": -D, "end": 0.0}.get(kind, -overhang)
    cap = tip - gap if kind != "tee" else -D + 1
    if shape == "square":
        air = occ.Box(occ.Pnt(-r, -r, cap), occ.Pnt(r, r, LINE))
    else:
        air = occ.Cylinder(occ.Pnt(0, 0, cap), up, r=r, h=LINE - cap)
    air.faces.name = "outer"
    air.faces.Max(occ.Z).name = "line"
    metal = occ.Cylinder(occ.Pnt(0, 0, tip), up, r=rod / 2, h=LINE + 1 - tip)
    reach = (gap if kind == "end" else r) + stub
    sleeves = []
    for i, direction in enumerate(directions):
        axis = occ.Vec(*direction)
        metal = metal + occ.Cylinder(occ.Pnt(0, 0, 0), axis, r=pin / 2, h=reach + 1)
        sleeve = occ.Cylinder(occ.Pnt(0, 0, 0), axis, r=bore, h=reach)
        sleeve.faces.name = "outer"
        sleeve.faces.Max(axis).name = f"port{i}"
        sleeves.append(sleeve - air)
    metal.faces.name = "rod"
    # In a narrow gap, a curved element larger than this turns inside out.
    metal.faces.maxh = fineness * (rod * (D - rod) / 2) ** 0.5
    keep = occ.Box(occ.Pnt(*(0 if a in cuts else -999 for a in "xyz")), occ.Pnt(999, 999, 999))
    keep.faces.name = "mirror"
    solids = [(solid - metal) * keep for solid in [air, *sleeves]]
    for i, solid in enumerate(solids):
        solid.mat("ptfe" if i else "air")
    whole = occ.Glue(solids)
    faces = [hash(face) for solid in whole.solids for face in solid.faces]
    for face in whole.faces:
        if faces.count(hash(face)) > 1:
            face.name = "interface"
    for edge in whole.edges:
        low, high = edge.bounding_box
        size = max(high[k] - low[k] for k in range(3))
        if size < 1.1 * max(rod, 2 * bore) and low[2] < LINE / 2:
            edge.maxh = min(0.07 * D, 0.6 * size + 0.05) * fineness
    geometry = occ.OCCGeometry(whole)
    mesh = ng.Mesh(
        geometry.GenerateMesh(maxh=0.5 * D * fineness, curvaturesafety=1.3 / fineness, grading=0.6)
    )
    mesh.Curve(3)
    return mesh, stub


def port_modes(mesh: ng.Mesh, names: list[str], order: int) -> tuple[ng.CF, np.ndarray]:
    """Each port's TEM field for 1 V on the rod, and the integral of its square."""
    space = ng.H1(mesh, order=order, dirichlet="rod|outer")
    u, v = space.TnT()
    ports = mesh.Boundaries("|".join(names))
    laplace = ng.grad(u).Trace() * ng.grad(v).Trace() * ng.ds(ports, bonus_intorder=4)
    form = ng.BilinearForm(laplace, symmetric=True, check_unused=False).Assemble()
    volts = ng.GridFunction(space)
    volts.Set(1, definedon=mesh.Boundaries("rod"))
    inverse = form.mat.Inverse(space.FreeDofs() & space.GetDofs(ports), inverse="sparsecholesky")
    volts.vec.data -= inverse * (form.mat * volts.vec)
    field = ng.grad(volts).Trace()
    areas = [mesh.Boundaries(name) for name in names]
    norms = [ng.Integrate(field * field, mesh, ng.BND, definedon=a, order=8) for a in areas]
    return field, np.array(norms)


def solve(
    kind: str,
    shape: str,
    rod: float,
    pin: float,
    overhang: float,
    gap: float,
    kds: tuple[float, ...],
    order: int = 3,
    fineness: float = 1.0,
) -> np.ndarray:
    """2x2 S at each kD. Port 1 is all connectors in phase, at the inside wall; port 2 is the
    line (both arms for a tee), at the pins' axis or the rod's end face. Each has its own Z0."""
    mesh, stub = mesh_junction(kind, shape, rod, pin, overhang, gap, fineness)
    names = [f"port{i}" for i in range(len(KINDS[kind][0]))] + ["line"]
    er = mesh.MaterialCF({"ptfe": ER}, default=1)
    field, norms = port_modes(mesh, names, order)
    space = ng.HCurl(mesh, order=order, type1=True, dirichlet="rod|outer")
    u, v = space.TnT()
    shift = 1 / D**2
    mass = ng.BilinearForm(er * u * v * ng.dx, symmetric=True).Assemble().mat
    shifted = (ng.curl(u) * ng.curl(v) + shift * er * u * v) * ng.dx
    shifted = ng.BilinearForm(shifted, symmetric=True).Assemble().mat
    inverse = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    source, result = mass.CreateColVector(), mass.CreateColVector()

    def apply(operator: ng.BaseMatrix, columns: np.ndarray) -> np.ndarray:
        rows = []
        for column in columns.T:
            source.FV().NumPy()[:] = column
            result.data = operator * source
            rows.append(result.FV().NumPy().copy())
        return np.array(rows).T

    loads = [ng.LinearForm(field * v.Trace() * ng.ds(n, bonus_intorder=4)) for n in names]
    currents = np.array([load.Assemble().vec.FV().NumPy() for load in loads]).T / norms
    basis = np.linalg.qr(apply(inverse, currents))[0]
    for _ in range(5):
        block = apply(inverse, apply(mass, basis[:, -len(names) :]))
        for _ in range(2):
            block -= basis @ (basis.T @ block)
        basis = np.hstack([basis, np.linalg.qr(block)[0]])
    small_shifted, small_mass = basis.T @ apply(shifted, basis), basis.T @ apply(mass, basis)

    index = np.array([ER**0.5] * (len(names) - 1) + [1.0])
    root_admittance = np.sqrt(norms * index)
    drive = basis.T @ currents * root_admittance
    modes = np.zeros((len(names), 2))
    modes[:-1, 0] = root_admittance[:-1] / np.linalg.norm(root_admittance[:-1])
    modes[-1, 1] = 1
    paths = index * np.array([stub] * (len(names) - 1) + [LINE])
    unit, answers = np.eye(len(names)), []
    for k in np.asarray(kds) / D:
        z = 1j * k * drive.T @ np.linalg.solve(small_shifted - (k * k + shift) * small_mass, drive)
        back = np.exp(1j * k * paths)
        answers.append(
            modes.T @ (np.linalg.solve(z + unit, z - unit) * np.outer(back, back)) @ modes
        )
    return np.array(answers)
