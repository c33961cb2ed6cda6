"""A GNU Gama file in place of the stations and the height differences."""

import pandas as pd

from nivellement.campaign import Campaign
from nivellement.reading.gama import read_network
from nivellement.schemas.survey import HEIGHT_DIFFERENCES, STATIONS
from nivellement.settings import Settings
from nivellement.tabulation.step import step


@step(STATIONS, HEIGHT_DIFFERENCES, when=("file:network",))
def network(campaign: Campaign, settings: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    assert campaign.network
    return read_network(campaign.network, campaign.label(campaign.network), settings)
