"""The water that a pressure-driven simulation delivers, by WNTR (`pip install wntr`)."""

import copy

import numpy as np
import wntr

import critnode


@critnode.register("objective", refuses=("values",))
class Delivered(critnode.Objective):
    """The litres a second that reach the junctions at the start of the day.

    `model` is the EPANET file of the network. A junction gets its whole demand at `pressure`
    metres, and less below that.
    """

    model: str
    pressure: float = 20

    proxies = ()  # each evaluation is a simulation, so spend none on answers for pairs

    def prepare(self):
        self._water = wntr.network.WaterNetworkModel(self.model)
        self._water.options.time.duration = 0
        self._water.options.hydraulic.demand_model = "PDD"
        self._water.options.hydraulic.required_pressure = self.pressure
        self._ids = [str(name) for name in self.network.graph.links.ids or ()]
        if set(self._ids) != set(self._water.link_name_list):
            raise critnode.CritnodeError(f"the links of {self.model} are not those of the network")

    def value(self, deleted):
        water = copy.deepcopy(self._water)  # a simulation changes its model
        for position in np.flatnonzero(~self.network.kept_links(deleted)):
            link = water.get_link(self._ids[position])
            link.initial_status = wntr.network.LinkStatus.Closed
            for name, control in list(water.controls()):
                if link in control.requires():  # it could open the link again
                    water.remove_control(name)
        water.reset_initial_values()
        results = wntr.sim.WNTRSimulator(water).run_sim(convergence_error=True)
        demand = results.node["demand"].loc[0, water.junction_name_list]
        return round(1000 * float(demand.clip(lower=0).sum()), 3)
