"""Routes that only `wcs demo` has: change the speed, and break the emulated plant."""

from typing import Annotated, Literal, Protocol, TypeVar

from fastapi import APIRouter, HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from adapters.web.bodies import read_body
from wcs.protocol.work import explain

Kind = Literal["jam", "empty-slot", "emergency-stop", "silence", "reboot"]
Model = TypeVar("Model", bound=BaseModel)


class Speed(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    speed: Annotated[float, Field(ge=0.1, le=100_000)]


class Where(BaseModel):
    model_config = ConfigDict(extra="forbid")

    aisle: str | None = Field(None, description="Or a line. Left out: where it shows soonest")


class Breakage(BaseModel):
    number: int = 0
    kind: Kind
    aisle: str
    subject: str = Field(description="The device or slot that the alarm is about")
    what: str
    expect: str = Field(description="What the controller will do")
    alarm: str = Field(description="The id of the alarm that it raises")
    stage: Literal["unnoticed", "alarm", "over"] = "unnoticed"
    task: str | None = Field(None, description="A retrieval that was added so that it shows")


class DemoView(BaseModel):
    speed: float
    stopped: list[str] = Field(description="Aisles under an emergency stop")
    mend_after_s: float | None = Field(description="Wall seconds until a fault is cured unasked")
    breakages: list[Breakage] = Field(description="The latest, newest first")


class Impossible(Exception):
    """There is nothing of that kind to break just now. The message says why."""


class Controls(Protocol):
    """Each method may raise Unavailable."""

    def view(self) -> DemoView: ...

    def set_speed(self, speed: float) -> None: ...

    async def break_something(self, kind: Kind, aisle: str | None) -> Breakage: ...

    def release_stop(self, aisle: str | None) -> None: ...


def demo_routes(controls: Controls) -> APIRouter:
    router = APIRouter(prefix="/demo", tags=["demo"])

    @router.get("")
    async def get_demo() -> DemoView:
        return controls.view()

    @router.post("/speed", openapi_extra=_described(Speed))
    async def set_speed(request: Request) -> DemoView:
        controls.set_speed((await _body(request, Speed)).speed)
        return controls.view()

    @router.post("/break/{kind}", openapi_extra=_described(Where))
    async def break_something(kind: Kind, request: Request) -> Breakage:
        try:
            return await controls.break_something(kind, (await _body(request, Where)).aisle)
        except Impossible as error:
            raise HTTPException(409, str(error)) from None

    @router.post("/release-stop", openapi_extra=_described(Where))
    async def release_emergency_stop(request: Request) -> DemoView:
        """Of one aisle, or of all."""
        controls.release_stop((await _body(request, Where)).aisle)
        return controls.view()

    return router


async def _body(request: Request, model: type[Model]) -> Model:
    try:
        return model.model_validate_json(await read_body(request) or b"{}")
    except ValidationError as error:
        raise HTTPException(422, explain(error)) from None


def _described(model: type[BaseModel]) -> dict[str, object]:
    return {"requestBody": {"content": {"application/json": {"schema": model.model_json_schema()}}}}
