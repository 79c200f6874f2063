"""The dashboard of a local cluster, built when it is first opened: that takes most of a second."""

from collections.abc import Sequence

from distributed import Scheduler
from distributed.http import get_handlers
from tornado import web


def serve_when_opened(scheduler: Scheduler, route_modules: Sequence[str]) -> None:
    """Have a scheduler that started with no pages add them at the first request for one."""
    server = scheduler.http_application

    class FirstVisit(web.RequestHandler):
        def get(self) -> None:
            from distributed.dashboard.scheduler import connect

            if stand_in in server.applications:
                server.applications.remove(stand_in)
                routes = get_handlers(scheduler, list(route_modules), prefix="/")
                server.add_application(web.Application(routes))
                connect(server, scheduler.http_server, scheduler, prefix="/")
            self.redirect(f"/{(self.request.uri or '').lstrip('/')}")

    stand_in = web.Application([(".*", FirstVisit)])
    server.add_application(stand_in)
