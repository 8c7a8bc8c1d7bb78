// The paper's planner on OMPL: RRT* for a fifth of the budget, then SST in the adaptive tube, with a dense kernel.
// Usage: planning SECONDS SEED, with the problem on stdin as planning.ts writes it.
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/SimpleSetup.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <iostream>

namespace ob = ompl::base;
namespace oc = ompl::control;
namespace og = ompl::geometric;
using Vec = std::array<double, 3>;
enum { YAW = 3, PITCH, TRAVELLED };

Vec low, high, start, goal;
double startYaw, goalRadius, riskLimit, radius, maxSpeed, maxTurn, maxPitch, maxPitchRate, tracking, drift, cell;
std::array<int, 3> cells;
std::vector<float> grid;  // 1 where a cell's centre is within the body's radius of a box
std::vector<Vec> lead;
std::chrono::steady_clock::time_point began;
double budget, firstSolution = -1;

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(); }
double* values(const ob::State* state) { return state->as<ob::RealVectorStateSpace::StateType>()->values; }
double apart(const double* a, const double* b) {
  return std::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]));
}
double sigmaOf(const double* s) { return std::sqrt(tracking * tracking + drift * drift * s[TRAVELLED]); }
int cellOf(double value, int axis) { return static_cast<int>(std::floor((value - low[axis]) / cell)); }
float& at(int x, int y, int z) { return grid[x + cells[0] * (y + cells[1] * z)]; }

void readProblem() {
  for (Vec* point : {&low, &high, &start, &goal}) std::cin >> (*point)[0] >> (*point)[1] >> (*point)[2];
  std::cin >> startYaw >> goalRadius >> riskLimit >> radius >> maxSpeed >> maxTurn >> maxPitch >> maxPitchRate;
  std::cin >> tracking >> drift >> cell;
  for (int axis = 0; axis < 3; axis++) cells[axis] = std::lround((high[axis] - low[axis]) / cell);
  grid.assign(cells[0] * cells[1] * cells[2], 0);
  for (Vec a, b; std::cin >> a[0] >> a[1] >> a[2] >> b[0] >> b[1] >> b[2];)
    for (int i = 0; i < static_cast<int>(grid.size()); i++) {
      const int index[] = {i % cells[0], i / cells[0] % cells[1], i / cells[0] / cells[1]};
      double centre[3], nearest[3];
      for (int axis = 0; axis < 3; axis++) {
        centre[axis] = low[axis] + (index[axis] + 0.5) * cell;
        nearest[axis] = std::clamp(centre[axis], a[axis], b[axis]);
      }
      if (apart(centre, nearest) <= radius) grid[i] = 1;
    }
}

// The kernel's mass on free cells within the bounds must be at least p_safe.
bool isSafe(const ob::State* state) {
  const double* s = values(state);
  const double sigma = sigmaOf(s), scale = 1 / (sigma * std::sqrt(2.0));
  int from[3], to[3];
  float weights[3][64];
  for (int axis = 0; axis < 3; axis++) {
    from[axis] = std::max(0, cellOf(s[axis] - 3.6 * sigma, axis));
    to[axis] = std::min({cells[axis] - 1, cellOf(s[axis] + 3.6 * sigma, axis), from[axis] + 63});
    float below = std::erf(static_cast<float>((low[axis] + from[axis] * cell - s[axis]) * scale));
    for (int i = from[axis]; i <= to[axis]; i++) {
      const float above = std::erf(static_cast<float>((low[axis] + (i + 1) * cell - s[axis]) * scale));
      weights[axis][i - from[axis]] = (above - below) / 2;
      below = above;
    }
  }
  float safe = 0;
  for (int z = from[2]; z <= to[2]; z++)
    for (int y = from[1]; y <= to[1]; y++)
      for (int x = from[0]; x <= to[0]; x++)
        safe += weights[0][x - from[0]] * weights[1][y - from[1]] * weights[2][z - from[2]] * (1 - at(x, y, z));
  return safe >= 1 - riskLimit;
}

void findLead(double seconds) {
  auto space = std::make_shared<ob::RealVectorStateSpace>();
  for (int axis = 0; axis < 3; axis++) space->addDimension(low[axis], high[axis] - 1e-6);
  space->setLongestValidSegmentFraction(cell / space->getMaximumExtent());
  og::SimpleSetup setup(space);
  setup.setStateValidityChecker([](const ob::State* state) {
    const double* s = values(state);
    return at(cellOf(s[0], 0), cellOf(s[1], 1), cellOf(s[2], 2)) == 0;
  });
  ob::ScopedState<> from(space), to(space);
  for (int axis = 0; axis < 3; axis++) from[axis] = start[axis], to[axis] = goal[axis];
  setup.setStartAndGoalStates(from, to, 0.1);
  setup.setPlanner(std::make_shared<og::RRTstar>(setup.getSpaceInformation()));
  setup.solve(seconds);
  if (!setup.haveSolutionPath()) return lead.push_back(goal);
  setup.getSolutionPath().interpolate(200);
  for (const auto* state : setup.getSolutionPath().getStates())
    lead.push_back({values(state)[0], values(state)[1], values(state)[2]});
}

struct BeliefSpace : ob::RealVectorStateSpace {
  double distance(const ob::State* a, const ob::State* b) const override { return apart(values(a), values(b)); }
};

struct TubeSampler : ob::RealVectorStateSampler {
  using RealVectorStateSampler::RealVectorStateSampler;
  void sampleUniform(ob::State* state) override {
    const double searched = (firstSolution < 0 ? now() : firstSolution) - budget / 5;
    std::vector<double> offset(3);
    rng_.uniformInBall(3 + 20 * searched, offset);
    const Vec& centre = lead[rng_.uniformInt(0, lead.size() - 1)];
    for (int axis = 0; axis < 3; axis++) values(state)[axis] = std::clamp(centre[axis] + offset[axis], low[axis], high[axis]);
  }
};

// Reached when P(inside the ball) is about 0.9.
struct Goal : ob::GoalSampleableRegion {
  using GoalSampleableRegion::GoalSampleableRegion;
  double distanceGoal(const ob::State* state) const override {
    const double sigma = sigmaOf(values(state));
    const double left = apart(values(state), goal.data()) + 1.2816 * sigma + sigma * sigma / goalRadius - goalRadius;
    if (left <= 0 && firstSolution < 0) firstSolution = now();
    return std::max(0.0, left);
  }
  void sampleGoal(ob::State* state) const override { std::copy(goal.begin(), goal.end(), values(state)); }
  unsigned int maxSampleCount() const override { return 1; }
};

struct Length : ob::PathLengthOptimizationObjective {
  using PathLengthOptimizationObjective::PathLengthOptimizationObjective;
  ob::Cost motionCost(const ob::State* a, const ob::State* b) const override {
    return ob::Cost(values(b)[TRAVELLED] - values(a)[TRAVELLED]);
  }
};

void propagate(const ob::State* from, const oc::Control* control, double seconds, ob::State* to) {
  const double* u = control->as<oc::RealVectorControlSpace::ControlType>()->values;
  const double* s = values(from);
  const double step = u[0] * seconds, yaw = s[YAW] + u[1] * seconds / 2;
  const double lastPitch = std::clamp(s[PITCH] + u[2] * seconds, -maxPitch, maxPitch), pitch = (s[PITCH] + lastPitch) / 2;
  const double next[] = {s[0] + step * std::cos(yaw) * std::cos(pitch), s[1] + step * std::sin(yaw) * std::cos(pitch),
                         s[2] + step * std::sin(pitch), s[YAW] + u[1] * seconds, lastPitch, s[TRAVELLED] + step};
  std::copy(next, next + 6, values(to));
}

int main(int, char** argv) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  budget = std::stod(argv[1]);
  ompl::RNG::setSeed(std::stoi(argv[2]));
  readProblem();
  began = std::chrono::steady_clock::now();
  findLead(budget / 5);

  auto space = std::make_shared<BeliefSpace>();
  for (int axis = 0; axis < 3; axis++) space->addDimension(low[axis], high[axis]);
  for (int extra = 0; extra < 3; extra++) space->addDimension(-1e4, 1e4);
  space->setStateSamplerAllocator([](const ob::StateSpace* of) { return std::make_shared<TubeSampler>(of); });
  auto controls = std::make_shared<oc::RealVectorControlSpace>(space, 3);
  ob::RealVectorBounds limits(3);
  limits.low = {0, -maxTurn, -maxPitchRate};
  limits.high = {maxSpeed, maxTurn, maxPitchRate};
  controls->setBounds(limits);

  oc::SimpleSetup setup(controls);
  const auto information = setup.getSpaceInformation();
  information->setPropagationStepSize(0.25);
  information->setMinMaxControlDuration(1, 10);
  setup.setStatePropagator(propagate);
  setup.setStateValidityChecker(isSafe);
  ob::ScopedState<> from(space);
  from = std::vector<double>{start[0], start[1], start[2], startYaw, 0, 0};
  setup.setStartState(from);
  setup.setGoal(std::make_shared<Goal>(information));
  setup.setOptimizationObjective(std::make_shared<Length>(information));
  auto sst = std::make_shared<oc::SST>(information);
  sst->setSelectionRadius(2);
  sst->setPruningRadius(0.5);
  setup.setPlanner(sst);
  setup.solve(ob::PlannerTerminationCondition([] { return now() >= budget; }));

  if (!setup.haveExactSolutionPath()) return std::puts("{\"solved\": false}") < 0;
  std::printf("{\"solved\": true, \"first_solution_s\": %f, \"length_m\": %f}\n", firstSolution,
              values(setup.getSolutionPath().getStates().back())[TRAVELLED]);
}
