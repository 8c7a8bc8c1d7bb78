import type { Command } from 'commander';
import { formatPlace } from '../autonomy/geometry/vector.ts';
import { riskOfBelief } from '../autonomy/safety/belief-risks.ts';
import { PlanningContext } from '../autonomy/planning/planning-context.ts';
import { readBeliefs } from '../formats/beliefs-file.ts';
import { readMission } from '../formats/mission-file.ts';
import { loadPrior } from '../formats/scenery.ts';
import { taskOf } from '../mission/task-of.ts';
import { RISK_LEAVES_OUT } from '../review/risk-scope.ts';
import { printJson, printLeftOut, printTable, type CommonOptions } from './output.ts';

export function addRisk(program: Command): void {
  program
    .command('risk <mission> <beliefs>')
    .description("bound each belief's chance of collision with the prior")
    .action((missionFile: string, beliefsFile: string, _, command: Command) => {
      const mission = readMission(missionFile, { anyStart: true });
      const beliefs = readBeliefs(beliefsFile);
      for (const { covariance } of beliefs) covariance.widen((mission.prior.sigma ?? 0) ** 2);
      const began = performance.now();
      const context = new PlanningContext(taskOf(mission), loadPrior(mission));
      context.prior.prepareFor(beliefs);
      const prepared = performance.now();
      const risk = beliefs.map((belief) => riskOfBelief(context, belief));
      const times = { prepare_s: (prepared - began) / 1000, check_s: (performance.now() - prepared) / 1000 };
      if (command.optsWithGlobals<CommonOptions>().json)
        return printJson({ risk, risk_leaves_out: RISK_LEAVES_OUT.prior, ...times });
      printTable([
        ['mean', 'risk', `meets p_safe ${mission.p_safe}`],
        ...beliefs.map(({ mean }, i) => [
          formatPlace(mean),
          risk[i].toPrecision(3),
          risk[i] <= 1 - mission.p_safe ? 'yes' : 'no',
        ]),
      ]);
      printLeftOut(RISK_LEAVES_OUT.prior);
    });
}
