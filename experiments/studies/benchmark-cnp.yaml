# Published values: the best known in Table 1 of the supplement to the IRMS paper (Zhou et al.,
# 2023; github.com/INFORMSJoC/2022.0130).
name: The 42 standard CNP cases
instances:
  - {graph: BA500, problem: {name: cnp, budget: 50}, published: 195}
  - {graph: BA1000, problem: {name: cnp, budget: 75}, published: 558}
  - {graph: BA2500, problem: {name: cnp, budget: 100}, published: 3704}
  - {graph: BA5000, problem: {name: cnp, budget: 150}, published: 10196}
  - {graph: ER235, problem: {name: cnp, budget: 50}, published: 295}
  - {graph: ER466, problem: {name: cnp, budget: 80}, published: 1524}
  - {graph: ER941, problem: {name: cnp, budget: 140}, published: 5012}
  - {graph: ER2344, problem: {name: cnp, budget: 200}, published: 902498}
  - {graph: FF250, problem: {name: cnp, budget: 50}, published: 194}
  - {graph: FF500, problem: {name: cnp, budget: 110}, published: 257}
  - {graph: FF1000, problem: {name: cnp, budget: 150}, published: 1260}
  - {graph: FF2000, problem: {name: cnp, budget: 200}, published: 4545}
  - {graph: WS250, problem: {name: cnp, budget: 70}, published: 3083}
  - {graph: WS500, problem: {name: cnp, budget: 125}, published: 2072}
  - {graph: WS1000, problem: {name: cnp, budget: 200}, published: 109677}
  - {graph: WS1500, problem: {name: cnp, budget: 265}, published: 13098}
  - {graph: Bovine, problem: {name: cnp, budget: 3}, published: 268}
  - {graph: Circuit, problem: {name: cnp, budget: 25}, published: 2099}
  - {graph: Ecoli, problem: {name: cnp, budget: 15}, published: 806}
  - {graph: USAir97, problem: {name: cnp, budget: 33}, published: 4336}
  - {graph: humanDiseasome, problem: {name: cnp, budget: 52}, published: 1115}
  - {graph: Treni_Roma, problem: {name: cnp, budget: 26}, published: 918}
  - {graph: EU_flights, problem: {name: cnp, budget: 119}, published: 348268}
  - {graph: openflights, problem: {name: cnp, budget: 186}, published: 26783}
  - {graph: yeast1, problem: {name: cnp, budget: 202}, published: 1412}
  - {graph: Hamilton1000, problem: {name: cnp, budget: 100}, published: 306349}
  - {graph: Hamilton2000, problem: {name: cnp, budget: 200}, published: 1236887}
  - {graph: Hamilton3000a, problem: {name: cnp, budget: 300}, published: 2799868}
  - {graph: Hamilton3000b, problem: {name: cnp, budget: 300}, published: 2794262}
  - {graph: Hamilton3000c, problem: {name: cnp, budget: 300}, published: 2783248}
  - {graph: Hamilton3000d, problem: {name: cnp, budget: 300}, published: 2802615}
  - {graph: Hamilton3000e, problem: {name: cnp, budget: 300}, published: 2798688}
  - {graph: Hamilton4000, problem: {name: cnp, budget: 400}, published: 4977344}
  - {graph: Hamilton5000, problem: {name: cnp, budget: 500}, published: 7956481}
  - {graph: powergrid, problem: {name: cnp, budget: 494}, published: 15862}
  - {graph: OClinks, problem: {name: cnp, budget: 190}, published: 611253}
  - {graph: facebook, problem: {name: cnp, budget: 404}, published: 420334}
  - {graph: grqc, problem: {name: cnp, budget: 524}, published: 13590}
  - {graph: hepth, problem: {name: cnp, budget: 988}, published: 106276}
  - {graph: hepph, problem: {name: cnp, budget: 1201}, published: 6155877}
  - {graph: astroph, problem: {name: cnp, budget: 1877}, published: 53963375}
  - {graph: condmat, problem: {name: cnp, budget: 2313}, published: 2298596}
strategies:
  auto: auto
  multistart: multistart
  corehd: corehd
  adaptive-degree: adaptive-degree
seeds: 3
stop: {time_limit: 10}
