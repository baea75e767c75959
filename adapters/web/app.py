"""The HTTP application. Every route is a coroutine, so it reads the controller between batches."""

from collections.abc import Callable
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi_offline import FastAPIOffline
from pydantic.json_schema import models_json_schema

from adapters.web.access import Access, Guard
from adapters.web.alarms import alarm_routes
from adapters.web.cookies import Cookies
from adapters.web.dispensers import dispenser_routes
from adapters.web.equipment import equipment_routes
from adapters.web.events import event_routes
from adapters.web.holds import hold_routes
from adapters.web.replenishment import replenishment_routes
from adapters.web.sign_in import sign_in_routes
from adapters.web.stock import stock_routes
from adapters.web.verbs import VERBS, RefusalView, verb_routes
from adapters.web.waits import wait_routes
from adapters.web.work import BODIES, work_routes
from wcs.service.answers import Unavailable
from wcs.service.service import Service
from wcs.service.store import StoreError

_ROUTES = (
    work_routes,
    stock_routes,
    hold_routes,
    replenishment_routes,
    dispenser_routes,
    event_routes,
    equipment_routes,
    alarm_routes,
    wait_routes,
    verb_routes,
)


def create_app(service: Service, metrics: Callable[[], bytes], access: Access) -> FastAPI:
    """`metrics` renders Prometheus text."""
    app = FastAPIOffline(
        title="wcs",
        summary=f"The warehouse controller of site {service.site.name}",
        version="1",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},  # or it would call a public validator
    )
    cookies = Cookies(service.site.name, access.tokens)
    app.add_middleware(Guard, origins=access.origins, cookies=cookies)
    app.add_exception_handler(Unavailable, _unavailable)
    app.add_exception_handler(StoreError, _unavailable)
    app.exception_handler(RequestValidationError)(_malformed)
    app.include_router(sign_in_routes(cookies))

    @app.get("/healthz", tags=["monitoring"])
    async def health() -> dict[str, str]:
        """Passes while the process answers. A restart would not cure a lost broker or store."""
        return {"state": "alive"}

    @app.get("/readyz", tags=["monitoring"], responses={503: {"description": "With the cause"}})
    async def readiness() -> dict[str, str | int]:
        """Passes while the controller can accept work and command devices."""
        if trouble := service.presence.trouble:
            raise Unavailable(trouble)
        return {"state": "ready", "epoch": service.marks.epoch, "stream": service.marks.stream}

    @app.get("/metrics", tags=["monitoring"], response_class=Response)
    async def prometheus_metrics() -> Response:
        return Response(metrics(), media_type="text/plain; version=0.0.4; charset=utf-8")

    for routes in _ROUTES:
        app.include_router(routes(service), prefix="/api/v1")
    _describe_bodies(app)
    return app


async def _unavailable(_: Request, error: Exception) -> Response:
    return JSONResponse({"detail": str(error)}, 503, {"Retry-After": "1"})


async def _malformed(_: Request, error: RequestValidationError) -> Response:
    """A sentence, like every other `detail`, where FastAPI would give a list."""
    detail = " ".join(f"{cause['loc'][-1]}: {cause['msg']}." for cause in error.errors()[:5])
    return JSONResponse({"reason": "malformed", "detail": detail}, 422)


def _describe_bodies(app: FastAPI) -> None:
    describe = app.openapi

    def with_bodies() -> dict[str, Any]:
        _, schemas = models_json_schema(
            [(body, "validation") for bodies in (*BODIES.values(), VERBS) for body in bodies],
            ref_template="#/components/schemas/{model}",
        )
        description = describe()
        described = description["components"]["schemas"]
        refusal = RefusalView.model_json_schema()
        described |= schemas["$defs"] | {"RefusalView": refusal, "HTTPValidationError": refusal}
        described.pop("ValidationError", None)
        return description

    app.openapi = with_bodies  # type: ignore[method-assign]
