# Explore a floor of offices with a ground robot that is given no coordinates, and come home.
name: Office exploration
bounds: { min: [-1, -1, 0], max: [25, 15, 2] }
start: { position: [2, 7, 0.3], heading: 90 }
vehicle: { profile: ugv }
goals:
  - explore: {}
  - home: { radius: 1 }
world:
  boxes:
    - { min: [0, 0, 0], max: [24, 0.2, 2] }
    - { min: [0, 13.8, 0], max: [24, 14, 2] }
    - { min: [0, 0, 0], max: [0.2, 14, 2] }
    - { min: [23.8, 0, 0], max: [24, 14, 2] }
    - { min: [0, 5.4, 0], max: [5, 5.6, 2] }
    - { min: [6.4, 5.4, 0], max: [13, 5.6, 2] }
    - { min: [14.4, 5.4, 0], max: [21, 5.6, 2] }
    - { min: [21.6, 5.4, 0], max: [24, 5.6, 2] }
    - { min: [0, 8.4, 0], max: [3, 8.6, 2] }
    - { min: [4.4, 8.4, 0], max: [19, 8.6, 2] }
    - { min: [20.4, 8.4, 0], max: [24, 8.6, 2] }
    - { min: [7.9, 0, 0], max: [8.1, 5.4, 2] }
    - { min: [15.9, 0, 0], max: [16.1, 5.4, 2] }
    - { min: [11.9, 8.6, 0], max: [12.1, 11.5, 2] }
    - { min: [2, 2, 0], max: [4, 3, 0.8] }
    - { min: [10, 1.5, 0], max: [11, 3.5, 0.8] }
    - { min: [6, 11, 0], max: [9, 12, 0.8] }
    - { min: [15, 10.5, 0], max: [17, 11.5, 0.8] }
