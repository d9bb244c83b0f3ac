/** What every picture of a lineage shows, before it has a format: cards in stages, and the links between them. */
import type { OperatorInfo, PartitionRead, StageInfo } from "../scheduler/events.js";

/** An RDD, or the files that a stage writes for a shuffle. An RDD that two stages compute has a card in each. */
export interface Card {
  readonly key: string;
  readonly kind: "rdd" | "shuffle";
  /** The id of the RDD, or of the stage that writes the shuffle. */
  readonly id: number;
  readonly stage: number;
  readonly title: string;
  readonly callSite: string | undefined;
  readonly partitions: number;
  readonly partitioner: string | undefined;
  readonly storageLevel: string | undefined;
}

export interface Link {
  readonly from: Card;
  readonly to: Card;
  readonly kind: "narrow" | "wide" | "broadcast";
  /** Which partition of `to` reads which of `from`, for a narrow link that is not one to one. */
  readonly reads?: readonly PartitionRead[] | undefined;
}

export interface Diagram {
  readonly stages: readonly StageInfo[];
  /** Earlier stages first. */
  readonly cards: readonly Card[];
  readonly links: readonly Link[];
  /** Whether the lineage goes further back than the cards do. */
  readonly isCut: boolean;
}

/** The id of a last stage that no action has asked for yet. */
export const UNSUBMITTED = -1;

/** More than this is too much to read, and slow to lay out. */
const MAX_CARDS = 150;

export const CUT_NOTE = "The lineage goes further back than is shown.";

export const stageTitle = ({ id }: StageInfo): string => (id === UNSUBMITTED ? "Last stage" : `Stage ${id}`);
export const cardTitle = ({ kind, title, id }: Card): string => (kind === "rdd" ? `${title} #${id}` : title);

const rddKey = (stage: number, rdd: number): string => `s${stage === UNSUBMITTED ? "" : stage}r${rdd}`;
const shuffleKey = (stage: number): string => `s${stage}files`;

function rddCard(stage: number, operator: OperatorInfo): Card {
  const { id, name: title, callSite, partitions, partitioner, storageLevel } = operator;
  return { key: rddKey(stage, id), kind: "rdd", id, stage, title, callSite, partitions, partitioner, storageLevel };
}

const shuffleCard = ({ id, partitions, callSite }: StageInfo): Card => ({
  key: shuffleKey(id),
  kind: "shuffle",
  id,
  stage: id,
  title: "shuffle files",
  callSite,
  partitions,
  partitioner: undefined,
  storageLevel: undefined,
});

/** The stages are those of one job, earliest first. */
export function diagramOf(stages: readonly StageInfo[], maxCards = MAX_CARDS): Diagram {
  const cards = stages
    .flatMap((stage) => [
      ...stage.operators.map((operator) => rddCard(stage.id, operator)),
      ...(stage.writesShuffle ? [shuffleCard(stage)] : []),
    ])
    .slice(-maxCards);
  const byKey = new Map(cards.map((card) => [card.key, card]));
  const links = new Map<string, Link>();
  let isCut = false;
  const link = (fromKey: string, toKey: string, kind: Link["kind"], reads?: Link["reads"]): void => {
    const [from, to] = [byKey.get(fromKey), byKey.get(toKey)];
    if (from && to) links.set(`${fromKey} ${toKey}`, { from, to, kind, reads });
    else isCut = true;
  };
  for (const { id: stage, operators, writesShuffle } of stages) {
    for (const { id, parents, parentStages, reads, broadcasts = [] } of operators) {
      for (const side of broadcasts) {
        const from = stages.find((other) => other.id !== stage && other.operators.some((one) => one.id === side));
        if (from) link(rddKey(from.id, from.operators.at(-1)!.id), rddKey(stage, id), "broadcast");
      }
      for (const parent of parents) link(rddKey(stage, parent), rddKey(stage, id), "narrow", reads?.[parent]);
      for (const parent of parentStages) link(shuffleKey(parent), rddKey(stage, id), "wide");
    }
    if (writesShuffle) link(rddKey(stage, operators.at(-1)!.id), shuffleKey(stage), "narrow");
  }
  const shown = new Set(cards.map(({ stage }) => stage));
  return { stages: stages.filter(({ id }) => shown.has(id)), cards, links: [...links.values()], isCut };
}
