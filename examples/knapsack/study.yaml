name: A knapsack, with no graph
plugins: [knapsack.py]
instances:
  - name: twelve items
    problem:
      name: knapsack
      values: [31, 12, 45, 27, 8, 39, 22, 17, 50, 14, 33, 26]
      weights: [14, 7, 23, 11, 5, 20, 9, 10, 27, 6, 18, 12]
      capacity: 70
strategies:
  ga: {name: ga, population: 30, mutation: {name: bit-flip, rate: 0.1}}
  multistart: multistart
  annealing: flip-anneal
  tabu: tabu
  pymoo: {name: pymoo-ga, population: 30, mutation: {name: bit-flip, rate: 0.1}}
seeds: 2
stop: {max_evaluations: 1500}
