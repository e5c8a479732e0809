# Published values: the proven optima in github.com/halisalemi/DCNP (Salemi and Buchanan).
name: Distance-based CNP
instances:
  - {graph: karate, problem: {name: cnp, budget: 5, hops: 3}, published: 41}
  - {graph: dolphins, problem: {name: cnp, budget: 5, hops: 3}, published: 662}
  - {graph: lesmis, problem: {name: cnp, budget: 5, hops: 3}, published: 517}
  - {graph: LindenStrasse, problem: {name: cnp, budget: 5, hops: 3}, published: 1810}
  - {graph: netscience, problem: {name: cnp, budget: 5, hops: 3}, published: 8390}
  - {graph: SmallWorld, problem: {name: cnp, budget: 5, hops: 3}, published: 6964}
  - {graph: USAir97, problem: {name: cnp, budget: 5, hops: 3}, published: 29486}
  - {graph: powergrid, problem: {name: cnp, budget: 5, hops: 3}, published: 50410}
  - {graph: karate, problem: {name: cnp, budget: 10, hops: 3}, published: 6}
  - {graph: dolphins, problem: {name: cnp, budget: 10, hops: 3}, published: 335}
  - {graph: lesmis, problem: {name: cnp, budget: 10, hops: 3}, published: 160}
  - {graph: LindenStrasse, problem: {name: cnp, budget: 10, hops: 3}, published: 1151}
  - {graph: netscience, problem: {name: cnp, budget: 10, hops: 3}, published: 6785}
  - {graph: SmallWorld, problem: {name: cnp, budget: 10, hops: 3}, published: 4967}
  - {graph: USAir97, problem: {name: cnp, budget: 10, hops: 3}, published: 19157}
  - {graph: powergrid, problem: {name: cnp, budget: 10, hops: 3}, published: 48602}
strategies:
  auto: auto
  ga: ga
  degree: degree
seeds: 3
stop: {time_limit: 10}
