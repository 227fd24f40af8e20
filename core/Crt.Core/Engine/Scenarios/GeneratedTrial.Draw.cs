using Crt.Kernels;

namespace Crt;

public sealed partial record GeneratedTrial
{
    internal static GeneratedTrial Draw(ScenarioDefinition definition, ScenarioModel model, long seed, int replicate)
    {
        AnalysisOptions.Require(replicate >= 1, $"Replicates are numbered from 1; there is no replicate {replicate}.");
        List<string> names =
            [.. definition.ClusterVariables.Concat(definition.IndividualVariables).Select(variable => variable.Name)];
        names.AddRange(definition.Covariates.Append(definition.Outcome).Where(name => name == "N"));
        var writer = new ProgramWriter(model, names.ConvertAll(name => model[name]));
        var plan = new SimulationPlan(writer.Program.Shape, default, definition.Clusters, seed);
        Limits.RequireRoom(plan.Length, default, definition.Clusters, definition.Covariates.Length);
        int mostRows = Limits.GeneratedCells / (names.Count + 2);
        static void RequireSmall(bool holds) => Limits.Require(
            holds, $"A generated trial is limited to {Limits.GeneratedCells:N0} values. Use fewer clusters.");
        RequireSmall(!(definition.Clusters * model.Size.Typical > mostRows));
        int arm = Instruction.Operand(Extent.Block, Instruction.ArmRegister);
        int[] observed = model.Observed is null ? [] : [writer.Program.Shape.Observed];
        DrawnRows rows = DrawnRows.Of(writer.Program, plan, replicate, [.. writer.Kept, .. observed, arm], mostRows);
        RequireSmall(rows.Clusters.Count <= mostRows);
        int broken = Array.FindIndex(rows.Columns, 0, names.Count, column => !column.TrueForAll(double.IsFinite));
        if (rows.Status != FitStatus.Ok || broken >= 0)
        {
            Problem problem = Failures.Explain(rows.Status);
            string where = rows.Status == FitStatus.Ok ? $" in '{names[broken]}'," : "";
            throw new ProblemException(problem.Cause, $"Replicate {replicate} cannot be drawn:{where} {problem.Phrase}.");
        }

        if (model.Observed is not null)
        {
            Hide(rows.Columns[names.IndexOf(definition.Outcome)], rows.Columns[names.Count], replicate);
        }

        List<NumericCovariate> variables =
            [.. names.Select((name, c) => new NumericCovariate(name, [.. rows.Columns[c]]))];
        string[] labels = [.. Enumerable.Range(1, definition.Clusters).Select(number => Invariant($"{number}"))];
        var data = new TrialData(
            [.. rows.Clusters.Select(i => labels[i])],
            [.. rows.Columns[^1].Select(a => a == 1)],
            variables[names.IndexOf(definition.Outcome)].Values)
        {
            OutcomeName = definition.Outcome,
            Covariates = [.. definition.Covariates.Select(name => variables[names.IndexOf(name)])],
            Strata = definition.AnalysisStrata.Length > 0 ? [.. rows.Strata.Select(s => labels[s])] : [],
        };
        if (definition.Scheme == AssignmentScheme.Matched)
        {
            string pair = names.Contains("pair") ? "matched.pair" : "pair";
            variables.Add(new NumericCovariate(pair, [.. rows.Strata.Select(s => s + 1.0)]));
        }

        return new GeneratedTrial(data, [.. variables]);
    }

    private static void Hide(List<double> outcomes, List<double> observed, int replicate)
    {
        for (int row = 0; row < outcomes.Count; row++)
        {
            outcomes[row] = observed[row] switch
            {
                1 => outcomes[row],
                0 => double.NaN,
                _ => throw new ProblemException(
                    Cause.InvalidScenario,
                    $"Replicate {replicate} cannot be drawn: 'observed' must be 0 or 1, and is {observed[row]}."),
            };
        }
    }
}
