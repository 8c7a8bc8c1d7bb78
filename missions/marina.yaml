# Survey a basin by boat. Lanes that end on the pontoon or its boats are shortened or split.
name: Marina survey
bounds: { min: [-8, -10, -1], max: [48, 36, 1] }
start: { position: [0, -5, 0], heading: 0 }
vehicle: { profile: blueboat }
fixes: { type: gps, period: 1, sigma: 0.3 }
surveys:
  - { polygon: [[0, 0], [40, 0], [40, 28], [0, 28]], spacing: 5, heading: 0, z: 0 }
world:
  boxes:
    - { min: [-6, 33, -1], max: [46, 35, 1] }
    - { min: [19, 14, -1], max: [21, 33, 1] }
    - { min: [12, 16, -1], max: [18.7, 19, 2] }
    - { min: [13, 25, -1], max: [18.7, 28, 2] }
    - { min: [21.3, 17, -1], max: [28, 20, 2] }
    - { min: [21.3, 22, -1], max: [27, 25, 2] }
    - { min: [21.3, 27, -1], max: [28, 30, 2] }
