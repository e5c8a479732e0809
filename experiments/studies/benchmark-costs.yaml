# Published values: heuristic results in github.com/INFORMSJoC/2022.0130 (Zhou et al., 2023).
name: The standard CNP cases with node costs
instances:
  - {name: BA500, graph: BA500, problem: {name: cnp, budget: 50, costs: BA500-costs}, published: 269}
  - {name: BA1000, graph: BA1000, problem: {name: cnp, budget: 75, costs: BA1000-costs}, published: 815}
  - {name: BA2500, graph: BA2500, problem: {name: cnp, budget: 100, costs: BA2500-costs}, published: 4784}
  - {name: BA5000, graph: BA5000, problem: {name: cnp, budget: 150, costs: BA5000-costs}, published: 13346}
  - {name: ER235, graph: ER235, problem: {name: cnp, budget: 50, costs: ER235-costs}, published: 616}
  - {name: ER466, graph: ER466, problem: {name: cnp, budget: 80, costs: ER466-costs}, published: 4274}
  - {name: ER941, graph: ER941, problem: {name: cnp, budget: 140, costs: ER941-costs}, published: 38654}
  - {name: ER2344, graph: ER2344, problem: {name: cnp, budget: 200, costs: ER2344-costs}, published: 1334743}
  - {name: FF250, graph: FF250, problem: {name: cnp, budget: 50, costs: FF250-costs}, published: 466}
  - {name: FF500, graph: FF500, problem: {name: cnp, budget: 110, costs: FF500-costs}, published: 514}
  - {name: FF1000, graph: FF1000, problem: {name: cnp, budget: 150, costs: FF1000-costs}, published: 2345}
  - {name: FF2000, graph: FF2000, problem: {name: cnp, budget: 200, costs: FF2000-costs}, published: 7837}
  - {name: WS250, graph: WS250, problem: {name: cnp, budget: 70, costs: WS250-costs}, published: 8304}
  - {name: WS500, graph: WS500, problem: {name: cnp, budget: 125, costs: WS500-costs}, published: 4679}
  - {name: WS1000, graph: WS1000, problem: {name: cnp, budget: 200, costs: WS1000-costs}, published: 222092}
  - {name: WS1500, graph: WS1500, problem: {name: cnp, budget: 265, costs: WS1500-costs}, published: 78142}
  - {name: Bovine, graph: Bovine, problem: {name: cnp, budget: 3, costs: Bovine-costs}, published: 954}
  - {name: Circuit, graph: Circuit, problem: {name: cnp, budget: 25, costs: Circuit-costs}, published: 3160}
  - {name: Ecoli, graph: Ecoli, problem: {name: cnp, budget: 15, costs: Ecoli-costs}, published: 1348}
  - {name: USAir97, graph: USAir97, problem: {name: cnp, budget: 33, costs: USAir97-costs}, published: 9313}
  - {name: humanDiseasome, graph: humanDiseasome, problem: {name: cnp, budget: 52, costs: humanDiseasome-costs}, published: 1693}
  - {name: Treni_Roma, graph: Treni_Roma, problem: {name: cnp, budget: 26, costs: Treni_Roma-costs}, published: 597}
  - {name: EU_flights, graph: EU_flights, problem: {name: cnp, budget: 119, costs: EU_flights-costs}, published: 386809}
  - {name: openflights, graph: openflights, problem: {name: cnp, budget: 186, costs: openflights-costs}, published: 87420}
  - {name: yeast1, graph: yeast1, problem: {name: cnp, budget: 202, costs: yeast1-costs}, published: 3317}
  - {name: Hamilton1000, graph: Hamilton1000, problem: {name: cnp, budget: 100, costs: Hamilton1000-costs}, published: 317208}
  - {name: Hamilton2000, graph: Hamilton2000, problem: {name: cnp, budget: 200, costs: Hamilton2000-costs}, published: 1331567}
  - {name: Hamilton3000a, graph: Hamilton3000a, problem: {name: cnp, budget: 300, costs: Hamilton3000a-costs}, published: 3098206}
  - {name: Hamilton3000b, graph: Hamilton3000b, problem: {name: cnp, budget: 300, costs: Hamilton3000b-costs}, published: 3047488}
  - {name: Hamilton3000c, graph: Hamilton3000c, problem: {name: cnp, budget: 300, costs: Hamilton3000c-costs}, published: 3074841}
  - {name: Hamilton3000d, graph: Hamilton3000d, problem: {name: cnp, budget: 300, costs: Hamilton3000d-costs}, published: 3089828}
  - {name: Hamilton3000e, graph: Hamilton3000e, problem: {name: cnp, budget: 300, costs: Hamilton3000e-costs}, published: 3097630}
  - {name: Hamilton4000, graph: Hamilton4000, problem: {name: cnp, budget: 400, costs: Hamilton4000-costs}, published: 5563646}
  - {name: Hamilton5000, graph: Hamilton5000, problem: {name: cnp, budget: 500, costs: Hamilton5000-costs}, published: 8799566}
  - {name: powergrid, graph: powergrid, problem: {name: cnp, budget: 494, costs: powergrid-costs}, published: 28702}
  - {name: OClinks, graph: OClinks, problem: {name: cnp, budget: 190, costs: OClinks-costs}, published: 775689}
  - {name: facebook, graph: facebook, problem: {name: cnp, budget: 404, costs: facebook-costs}, published: 1444026}
  - {name: grqc, graph: grqc, problem: {name: cnp, budget: 524, costs: grqc-costs}, published: 41914}
  - {name: hepth, graph: hepth, problem: {name: cnp, budget: 988, costs: hepth-costs}, published: 6934032}
  - {name: hepph, graph: hepph, problem: {name: cnp, budget: 1201, costs: hepph-costs}, published: 23594695}
  - {name: astroph, graph: astroph, problem: {name: cnp, budget: 1877, costs: astroph-costs}, published: 77314231}
  - {name: condmat, graph: condmat, problem: {name: cnp, budget: 2313, costs: condmat-costs}, published: 60805637}
strategies:
  auto: auto
  multistart: multistart
  corehd: corehd
  adaptive-degree: adaptive-degree
seeds: 3
stop: {time_limit: 10}
