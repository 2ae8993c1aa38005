"""Adding or changing one item of the builder's own stock."""

from core.design.connector_sizes import CONNECTOR_SIZES
from core.parts import MATERIALS, Item
from core.stock_entry import item_cells, parse_item
from core.units import Unit
from tui.connector_fields import connector_fields
from tui.form_page import FormPage
from tui.session import Session
from tui.widgets.form import Field


def _fields(kind: str, unit: Unit) -> list[Field]:
    name = Field("name", "Name", "What the wizard lists it as.", prose=True)
    length = Field(
        "length", "On hand", "As 1.5 m. A piece that is too short is left out.", unit=unit
    )
    impedance = Field("impedance", "Impedance, Ω", default="50")
    if kind == "part":
        return [
            Field("outside", "Outside", "Across the flats, or the diameter.", unit=unit),
            Field("wall", "Wall", "Half of outside minus inside.", default="solid", unit=unit),
            Field("shape", "Shape", "", {"round": "round", "square": "square"}),
            Field("material", "Metal", "", {metal: metal for metal in MATERIALS}),
            length,
            Field("name", "Name", default="by its sizes", prose=True),
        ]
    if kind == "cable":
        return [
            name,
            impedance,
            Field("vf", "Velocity factor", "As 0.66."),
            Field("loss", "Loss, dB/100 m", "If you know it."),
            Field("at", "at, MHz", "The frequency of that loss."),
            length,
        ]
    return [
        name,
        *connector_fields(CONNECTOR_SIZES, unit),
        impedance,
        Field("power", "Power, W", "Its average rating, if you know it."),
        Field("at", "at, MHz", "The frequency of that rating."),
    ]


class ItemPage(FormPage):
    intro = "Give the sizes as you measured them."

    def __init__(self, session: Session, kind: str, id: int | None, item: Item | None) -> None:
        super().__init__(session)
        self.kind, self.item_id = kind, id
        self.heading = "Edit your stock" if id else "Add to your stock"
        cells = item_cells(item) if item else {}
        typing = self.scratch(f"stock {kind} {id or cells}")
        self.make_form(_fields(kind, self.unit), cells, typing)

    async def submit(self, values: dict[str, str]) -> None:
        item, shed, id = parse_item(self.kind, values), self.session.context.shed, self.item_id
        await self.off_loop(lambda: shed.replace(id, item) if id else shed.add(item))
        self.form.forget_typing()
        await self.close(f"{'Changed' if id else 'Added'} {item.name}.")
