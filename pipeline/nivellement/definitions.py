"""The Dagster code location. By default it holds the bundled campaigns; `nivellement ui` passes others."""

from nivellement.assets.reprocessing import build_definitions
from nivellement.service import Service

defs = build_definitions(Service.from_environment())
