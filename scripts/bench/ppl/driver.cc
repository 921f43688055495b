// PPL's side of the comparison: replays the trace in argv[1], once to check each result, then for argv[2] seconds to time it.
#include <ppl.hh>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <iostream>
#include <memory>
#include <set>
#include <sstream>
#include <string>
#include <vector>

using namespace Parma_Polyhedra_Library;

struct Rows {
  std::vector<Constraint> list;
  std::vector<Linear_Expression> forms;
  Constraint_System system;
  dimension_type dimension = 0;
};

struct Call {
  std::string name, answer;
  std::vector<size_t> operands, kept;
  Rows rows, result;
};

struct Tally {
  int equal = 0, coarser = 0, otherWidening = 0, wrong = 0;
};

static bool anyStrict = false;

static std::vector<size_t> readNumbers(std::istream& in) {
  size_t count;
  in >> count;
  std::vector<size_t> numbers(count);
  for (size_t& number : numbers) in >> number;
  return numbers;
}

static void readRows(std::istream& in, Rows& rows) {
  size_t count;
  for (in >> count; count > 0; count--) {
    std::string relation;
    Coefficient value;
    size_t terms, variable;
    in >> relation >> value >> terms;
    Linear_Expression form(value);
    for (; terms > 0; terms--) {
      in >> variable >> value;
      form += value * Variable(variable);
    }
    anyStrict |= relation == ">";
    rows.forms.push_back(form);
    rows.list.push_back(relation == "=" ? form == 0 : relation == ">" ? form > 0 : form >= 0);
    rows.system.insert(rows.list.back());
    rows.dimension = std::max(rows.dimension, form.space_dimension());
  }
}

static void grow(Polyhedron& value, dimension_type dimension) {
  if (value.space_dimension() < dimension) value.add_space_dimensions_and_embed(dimension - value.space_dimension());
}

static void align(Polyhedron& a, Polyhedron& b) {
  grow(a, b.space_dimension());
  grow(b, a.space_dimension());
}

static std::string bound(const Polyhedron& value, const Linear_Expression& form, bool upper, bool wanted) {
  Coefficient numerator, denominator;
  bool reached;
  const bool finite = upper ? value.maximize(form, numerator, denominator, reached) : value.minimize(form, numerator, denominator, reached);
  return finite && wanted ? numerator.get_str() + "/" + denominator.get_str() : "none";
}

static void project(Polyhedron& value, const std::vector<size_t>& kept) {
  value.remove_higher_space_dimensions(std::min(value.space_dimension(), kept.empty() ? 0 : *std::max_element(kept.begin(), kept.end()) + 1));
  Variables_Set dropped;
  for (size_t i = 0; i < value.space_dimension(); i++) if (std::find(kept.begin(), kept.end(), i) == kept.end()) dropped.insert(i);
  value.unconstrain(dropped);
}

template <class P> static std::unique_ptr<P> of(const Rows& rows) {
  auto value = std::make_unique<P>(rows.dimension);
  value->add_constraints(rows.system);
  return value;
}

template <class P> static std::unique_ptr<P> widen(P& old, P& larger, const Rows& thresholds) {
  auto value = std::make_unique<P>(larger);
  value->H79_widening_assign(old);
  if (thresholds.list.empty() || *value == larger) return value;
  for (const Constraint& row : thresholds.list) if (larger.relation_with(row).implies(Poly_Con_Relation::is_included())) value->add_constraint(row);
  return value;
}

/** The same rows as PPL's settle equality without a conversion, which from many facets can take minutes. */
static bool hasSameRows(const Polyhedron& value, const Rows& rows) {
  const auto text = [](const Constraint& row) {
    std::ostringstream out;
    IO_Operators::operator<<(out, row);
    return out.str();
  };
  std::set<std::string> theirs, ours;
  for (const Constraint& row : value.minimized_constraints()) theirs.insert(text(row));
  for (const Constraint& row : rows.list) ours.insert(text(row));
  return theirs == ours;
}

/** Where the results differ, the replay goes on from ours, so that each difference is counted once. */
template <class P> static void check(const Call& call, std::unique_ptr<P>& value, P& other, Tally& tally) {
  auto ours = of<P>(call.result);
  P theirs(*value), larger(other);
  align(theirs, *ours);
  align(larger, *ours);
  align(theirs, *ours);
  if (hasSameRows(*value, call.result) || theirs == *ours) {
    tally.equal++;
    return;
  }
  // PPL's widening of a polyhedron that is not closed depends on how it happens to be stored.
  if (call.name == "widen" && anyStrict && ours->contains(larger)) tally.otherWidening++;
  else if ((call.name == "hull" || call.name == "project") && ours->contains(theirs)) tally.coarser++;
  else tally.wrong++;
  value = std::move(ours);
}

template <class P> static void replay(const std::vector<Call>& calls, Tally* tally) {
  std::vector<std::unique_ptr<P>> values(calls.size());
  for (size_t i = 0; i < calls.size(); i++) {
    const Call& call = calls[i];
    std::unique_ptr<P>& value = values[i];
    if (call.name == "of") {
      value = of<P>(call.rows);
      continue;
    }
    P &self = *values[call.operands.front()], &other = *values[call.operands.back()];
    grow(self, call.rows.dimension);
    align(self, other);
    std::string answer;
    if (call.name == "constraints") self.minimized_constraints();
    else if (call.name == "isEmpty") answer = self.is_empty() ? "true" : "false";
    else if (call.name == "includes") answer = self.contains(other) ? "true" : "false";
    else if (call.name == "entails") answer = self.relation_with(call.rows.list[0]).implies(Poly_Con_Relation::is_included()) ? "true" : "false";
    else if (call.name == "bounds") answer = bound(self, call.rows.forms[0], false, tally) + "," + bound(self, call.rows.forms[0], true, tally);
    else if (call.name == "widen") value = widen(self, other, call.rows);
    else {
      value = std::make_unique<P>(self);
      if (call.name == "meet") value->intersection_assign(other);
      else if (call.name == "hull") value->poly_hull_assign(other);
      else project(*value, call.kept);
    }
    if (tally && value) check(call, value, other, *tally);
    else if (tally && !answer.empty()) (answer == call.answer ? tally->equal : tally->wrong)++;
  }
}

static double cpuSeconds() {
  return double(std::clock()) / CLOCKS_PER_SEC;
}

template <class P> static void run(const std::vector<Call>& calls, double seconds) {
  Tally tally;
  replay<P>(calls, &tally);
  double best = 1e9;
  const double begin = cpuSeconds();
  for (int round = 0; round < 3 && cpuSeconds() - begin < 2; round++) {
    const double start = cpuSeconds();
    int count = 0;
    do {
      replay<P>(calls, nullptr);
      count++;
    } while (cpuSeconds() - start < seconds / 3);
    best = std::min(best, (cpuSeconds() - start) / count);
  }
  std::cout << "{\"seconds\":" << best << ",\"equal\":" << tally.equal << ",\"coarser\":" << tally.coarser
            << ",\"otherWidening\":" << tally.otherWidening << ",\"wrong\":" << tally.wrong << "}\n";
}

int main(int, char** argv) {
  std::ifstream in(argv[1]);
  std::vector<Call> calls;
  for (std::string name; in >> name;) {
    Call& call = calls.emplace_back();
    call.name = name;
    call.operands = readNumbers(in);
    readRows(in, call.rows);
    call.kept = readNumbers(in);
    readRows(in, call.result);
    in >> call.answer;
  }
  // The closed kind is the faster, so PPL gets it whenever it can.
  if (anyStrict) run<NNC_Polyhedron>(calls, std::stod(argv[2]));
  else run<C_Polyhedron>(calls, std::stod(argv[2]));
}
