# Published values: heuristic results in Table V of the MACNP paper (Zhou, Hao and Glover).
name: The 42 standard CC-CNP cases
instances:
  - {graph: BA500, problem: {name: cc-cnp, max_size: 4}, published: 47}
  - {graph: BA1000, problem: {name: cc-cnp, max_size: 5}, published: 61}
  - {graph: BA2500, problem: {name: cc-cnp, max_size: 10}, published: 100}
  - {graph: BA5000, problem: {name: cc-cnp, max_size: 13}, published: 149}
  - {graph: ER235, problem: {name: cc-cnp, max_size: 7}, published: 47}
  - {graph: ER466, problem: {name: cc-cnp, max_size: 14}, published: 79}
  - {graph: ER941, problem: {name: cc-cnp, max_size: 25}, published: 135}
  - {graph: ER2344, problem: {name: cc-cnp, max_size: 1400}, published: 185}
  - {graph: FF250, problem: {name: cc-cnp, max_size: 5}, published: 48}
  - {graph: FF500, problem: {name: cc-cnp, max_size: 4}, published: 100}
  - {graph: FF1000, problem: {name: cc-cnp, max_size: 7}, published: 142}
  - {graph: FF2000, problem: {name: cc-cnp, max_size: 12}, published: 182}
  - {graph: WS250, problem: {name: cc-cnp, max_size: 40}, published: 70}
  - {graph: WS500, problem: {name: cc-cnp, max_size: 15}, published: 123}
  - {graph: WS1000, problem: {name: cc-cnp, max_size: 500}, published: 157}
  - {graph: WS1500, problem: {name: cc-cnp, max_size: 30}, published: 254}
  - {graph: Bovine, problem: {name: cc-cnp, max_size: 15}, published: 4}
  - {graph: Circuit, problem: {name: cc-cnp, max_size: 30}, published: 24}
  - {graph: Ecoli, problem: {name: cc-cnp, max_size: 20}, published: 15}
  - {graph: USAir97, problem: {name: cc-cnp, max_size: 70}, published: 33}
  - {graph: humanDiseasome, problem: {name: cc-cnp, max_size: 10}, published: 49}
  - {graph: Treni_Roma, problem: {name: cc-cnp, max_size: 10}, published: 27}
  - {graph: EU_flights, problem: {name: cc-cnp, max_size: 850}, published: 112}
  - {graph: openflights, problem: {name: cc-cnp, max_size: 140}, published: 180}
  - {graph: yeast1, problem: {name: cc-cnp, max_size: 6}, published: 193}
  - {graph: Hamilton1000, problem: {name: cc-cnp, max_size: 800}, published: 92}
  - {graph: Hamilton2000, problem: {name: cc-cnp, max_size: 1600}, published: 188}
  - {graph: Hamilton3000a, problem: {name: cc-cnp, max_size: 2500}, published: 242}
  - {graph: Hamilton3000b, problem: {name: cc-cnp, max_size: 2500}, published: 244}
  - {graph: Hamilton3000c, problem: {name: cc-cnp, max_size: 2500}, published: 244}
  - {graph: Hamilton3000d, problem: {name: cc-cnp, max_size: 2500}, published: 244}
  - {graph: Hamilton3000e, problem: {name: cc-cnp, max_size: 2500}, published: 244}
  - {graph: Hamilton4000, problem: {name: cc-cnp, max_size: 3300}, published: 347}
  - {graph: Hamilton5000, problem: {name: cc-cnp, max_size: 4200}, published: 410}
  - {graph: powergrid, problem: {name: cc-cnp, max_size: 20}, published: 397}
  - {graph: OClinks, problem: {name: cc-cnp, max_size: 1100}, published: 192}
  - {graph: facebook, problem: {name: cc-cnp, max_size: 450}, published: 324}
  - {graph: grqc, problem: {name: cc-cnp, max_size: 20}, published: 461}
  - {graph: hepth, problem: {name: cc-cnp, max_size: 70}, published: 944}
  - {graph: hepph, problem: {name: cc-cnp, max_size: 3600}, published: 994}
  - {graph: astroph, problem: {name: cc-cnp, max_size: 12000}, published: 1249}
  - {graph: condmat, problem: {name: cc-cnp, max_size: 500}, published: 2320}
strategies:
  auto: auto
  multistart: multistart
  corehd: corehd
  adaptive-degree: adaptive-degree
seeds: 3
stop: {time_limit: 10}
