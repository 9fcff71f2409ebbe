"""Compares the verified step function with `coherer step`, on seeded random states.

Usage, in a folder with the built library: steps.py BINARY SEED [MODELS]

Each model is written in both languages here, so `export` has no part in it. Coq walks from the first state, and prints
the moves of each state on the way. The two lists of transitions must be the same set: equal action, blocking, and
prediction at every horizon, and congruent targets.
"""

import itertools
import json
import random
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

CHANNELS = ["a", "b", "e"]
CLOCKS = ["c", "d", "h"]
LABELS = [sign + name for name in CHANNELS for sign in "?!"]
WALK = 3

PRINTER = r"""
From Coherer Require Import Checker.
Local Open Scope process_scope.
Definition text := String.concat "".
Definition commas := String.concat ",".
Definition show_label l := match l with Input a => text ["?"; a] | Output a => text ["!"; a] | Tick c => text ["#"; c] end.
Definition show_action α := match α with Tau => "tau" | Visible l => show_label l end.
Fixpoint show {M : model} (P : process) : string := text
  match P with
  | Zero C => ["0_["; commas C; "]"]
  | Prefix α L P => [show_action α; ":["; commas (map show_label L); "]."; show P]
  | Sum P Q => ["("; show P; "+"; show Q; ")"]
  | Par P Q => ["("; show P; "|"; show Q; ")"]
  | Restrict P A => ["("; show P; "\["; commas A; "])"]
  | Hide P H => ["("; show P; "/["; commas H; "])"]
  | Name p => [p; "["; commas (declared p); "]"]
  end.
Definition show_move {M : model} (m : move) := String.concat "@" [
  "move"; show_action (move_act m);
  String.concat ";" (map (λ e, text [commas (fst e); "="; commas (map show_label (snd e))]) (move_blocked m));
  String.concat ";" (map (λ r, text [commas (snd r); "="; show_label (fst r)]) (prune (move_forecast m)));
  show (move_target m)].
Fixpoint walk {M : model} {T : tables} (choices : list nat) (P : process) : list string :=
  match choices with
  | [] => []
  | i :: choices =>
      let ms := moves P in
      String.concat "@" ["state"; commas (clocks P); show P] :: map show_move ms ++
      match nth_error ms (Nat.modulo i (length ms)) with Some m => walk choices (move_target m) | None => [] end
  end.
Definition run (M : model) choices P := if with_tables M (λ _, true) then @walk M make_tables choices P else ["refused"].
Set Printing Depth 100000.
"""


def coq_names(names):
    return "[" + "; ".join(f'"{name}"' for name in names) + "]"


def coq_label(label):
    return "Tau" if label == "tau" else f'{label[0]}"{label[1:]}"'


def joined(terms, spt, coq):
    return "(" + spt.join(term[0] for term in terms) + ")", "(" + coq.join(term[1] for term in terms) + ")"


class Model:
    """A random model. Each term is a pair of texts, for Coherer and for Coq."""

    def __init__(self, rng):
        self.rng = rng
        self.horizons = {f"P{k}": self.some(CLOCKS[:2], 0.5) for k in range(3)}
        self.bodies = {name: self.thread(horizon, 1) for name, horizon in self.horizons.items()}
        self.main = self.composite(self.some(CLOCKS[:2], 0.7), 2)

    def some(self, items, chance):
        return [item for item in items if self.rng.random() < chance]

    def leaf(self, horizon):
        names = [name for name, own in self.horizons.items() if own == horizon]
        if names and self.rng.random() < 0.7:
            name = self.rng.choice(names)
            return f"{name}[{','.join(horizon)}]", f'Name "{name}"'
        return f"0_[{','.join(horizon)}]", f"Zero {coq_names(horizon)}"

    def prefix(self, horizon, depth, action=None):
        action = action or self.rng.choice(LABELS + ["tau"] + ["#" + clock for clock in horizon])
        blockers = self.some(LABELS + ["#" + clock for clock in CLOCKS], 0.08)
        kind = self.rng.choice([None, None, self.thread, self.thread, self.composite]) if depth > 0 else None
        spt, coq = kind(horizon, depth - 1) if kind else self.leaf(horizon)
        in_coq = "; ".join(map(coq_label, blockers))
        return f"{action}:[{','.join(blockers)}]. {spt}", f"{coq_label(action)} ∶ [{in_coq}] · {coq}"

    def thread(self, horizon, depth):
        # A clock ticks only if all its threads offer it, so most do.
        actions = [None] * self.rng.randint(1, 2) + ["#" + clock for clock in self.some(horizon, 0.8)]
        self.rng.shuffle(actions)
        return joined([self.prefix(horizon, depth, action) for action in actions], " + ", " + ")

    def part(self, horizon, depth):
        kind = self.rng.random()
        if kind < 0.15 and depth > 1:
            return self.composite(horizon, depth - 1)
        if kind < 0.22 and depth > 1:
            return joined([self.leaf(horizon), self.prefix(horizon, 0)], " + ", " + ")
        return self.leaf(horizon) if kind < 0.3 else self.thread(horizon, min(depth, 1))

    def composite(self, horizon, depth):
        hidden = [clock for clock in self.some(CLOCKS, 0.2) if clock not in horizon]
        inner = sorted(horizon + hidden)
        horizons = [inner] + [self.some(inner, 0.6) for _ in range(self.rng.randint(1, max(depth, 1)))]
        self.rng.shuffle(horizons)
        spt, coq = joined([self.part(own, depth) for own in horizons], " | ", " ∥ ")
        for names, sign, in_coq in [(self.some(CHANNELS, 0.2), "\\", "\\"), (hidden, "/", "//")]:
            if names:
                spt, coq = f"({spt} {sign} [{','.join(names)}])", f"({coq} {in_coq} {coq_names(names)})"
        return spt, coq

    def spt(self):
        return "".join(f"{name} := {body[0]};\n" for name, body in self.bodies.items())

    def coq(self):
        entries = (f'("{name}", ({coq_names(self.horizons[name])}, {body[1]}))' for name, body in self.bodies.items())
        choices = "; ".join(str(self.rng.randrange(60)) for _ in range(WALK))
        return f"Eval vm_compute in run [{'; '.join(entries)}] [{choices}] {self.main[1]}.\n"


def words(text):
    return frozenset(filter(None, text.split(",")))


def entries(text):
    return [tuple(map(words, entry.split("="))) for entry in text.split(";") if entry]


def label(action, blocking, prediction):
    """A strategic label in one form: the blockers with their horizons, and what each horizon predicts."""
    pairs = frozenset((frozenset(horizon), one) for horizon, labels in blocking for one in labels)
    return action, pairs, frozenset((frozenset(horizon), frozenset(labels)) for horizon, labels in prediction)


def states_in_coq(output):
    """Each state of a walk, with the label and the target of each of its moves."""
    states = []
    for kind, *fields in (line.split("@") for line in re.findall(r'"([^"]*)"', output)):
        if kind == "state":
            clocks = words(fields[0])
            horizons = [set(some) for size in range(len(clocks) + 1) for some in itertools.combinations(clocks, size)]
            states.append((fields[1], []))
        elif kind == "move":
            action, blocking, forecast, target = fields
            seen = [(h, [one for ticks, (one,) in entries(forecast) if not ticks & h]) for h in horizons]
            states[-1][1].append((label(action, entries(blocking), seen), target))
        else:
            sys.exit("Coq finds a model ill-formed")
    return states


def coherer(binary, command, text):
    run = subprocess.run([binary, command, "-", "--json"], input=text, capture_output=True, text=True, timeout=60)
    if run.returncode > 1:
        sys.exit(f"{command} has failed on\n{text}\n{run.stderr}")
    return json.loads(run.stdout)


def transitions_in_coherer(binary, text):
    def pairs(listed):
        return [(entry["horizon"], entry["labels"]) for entry in listed]

    listed = coherer(binary, "step", text)["transitions"]
    return [(label(one["action"], pairs(one["blocking"]), pairs(one["prediction"])), one["target"]) for one in listed]


def unmatched(binary, model, ours, theirs):
    """The transitions of either side that the other lacks."""
    pairs = [(one, other) for one in ours for other in theirs if one[0] == other[0]]
    goals = "".join(f"prove congruent ({one[1]}), ({other[1]});\n" for one, other in pairs)
    verdicts = [goal["verdict"] for goal in coherer(binary, "check", model + goals)["goals"]] if pairs else []
    matched = [pair for pair, verdict in zip(pairs, verdicts, strict=True) if verdict == "holds"]
    only_ours = [("Coq", one) for one in set(ours) - {one for one, _ in matched}]
    return only_ours + [("step", other) for other in set(theirs) - {other for _, other in matched}]


def main(binary, seed, count="40"):
    rng = random.Random(int(seed))
    models = [Model(rng) for _ in range(int(count))]
    Path("Steps.v").write_text(PRINTER + "".join(model.coq() for model in models), encoding="utf-8")
    output = subprocess.check_output(["coqc", "-Q", ".", "Coherer", "Steps.v"], text=True, timeout=600)
    seen = Counter()
    for model, walk in zip(models, output.split(": list string")[:-1], strict=True):
        for state, moves in states_in_coq(walk):
            differences = unmatched(binary, model.spt(), moves, transitions_in_coherer(binary, model.spt() + state))
            if differences:
                sys.exit(f"seed {seed}: in\n{model.spt()}{state}\nonly one side has {differences}")
            seen["states"] += 1
            seen["transitions"] += len(moves)
            seen["ticks"] += sum(action.startswith("#") for (action, _, _), _ in moves)
            seen["silent steps"] += sum(action == "tau" for (action, _, _), _ in moves)
    if min(seen.values(), default=0) == 0:
        sys.exit(f"seed {seed}: too little has been compared: {seen}")
    print(f"seed {seed}: Coq and `step` agree on", ", ".join(f"{count} {what}" for what, count in seen.items()))


if __name__ == "__main__":
    main(*sys.argv[1:])
