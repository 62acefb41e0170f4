"""The `response` study."""

from typing import Literal

from pydantic import Field

from ..loads import Conditions, Loads
from ..site import Site
from ..study import Study
from ..turbine import Turbine


class ResponseStudy(Study):
    """The modes of a turbine, and its response to one state of wind and sea."""

    study: Literal["response"] = "response"
    turbine: Turbine = Field(title="Turbine")
    site: Site = Field(title="Site")
    loads: Loads = Field(default_factory=Loads, title="Loads")
    conditions: Conditions = Field(default_factory=Conditions, title="Wind and sea")
