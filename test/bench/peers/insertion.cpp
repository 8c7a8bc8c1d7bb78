// Inserts a NODE scan log from stdin with OctoMap's quickest exact mode. Usage: insertion RESOLUTION OUT.bt
#include <octomap/octomap.h>

#include <chrono>
#include <cstdio>
#include <iostream>

int main(int, char** argv) {
  octomap::ScanGraph graph;
  graph.readPlainASCII(std::cin);
  octomap::OcTree tree(std::stod(argv[1]));
  const auto began = std::chrono::steady_clock::now();
  for (const auto* node : graph)
    tree.insertPointCloud(*node->scan, octomap::point3d(0, 0, 0), node->pose, /* maxrange */ -1, /* lazy_eval */ true);
  tree.updateInnerOccupancy();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
  tree.writeBinary(argv[2]);
  std::printf("{\"insert_s\": %f}\n", taken.count());
}
