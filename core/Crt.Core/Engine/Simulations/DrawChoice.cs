using Crt.Kernels;

namespace Crt;

/// <summary>Which of a scenario's programs a run draws its trials with.</summary>
internal static class DrawChoice
{
    /// <summary>The options with summaries chosen, if they make no choice and nothing needs rows.</summary>
    public static SimulationOptions PreferringSummaries(Scenario scenario, SimulationOptions options)
    {
        if (options.Draw.HasValue)
        {
            return options;
        }

        SimulationOptions summaries = options with { Draw = DrawMethod.Summaries };
        bool possible = Result<SimulationRun>.Catching(() => new SimulationRun(scenario, summaries)).IsSuccess;
        return possible ? summaries : options;
    }

    /// <summary>Without a choice, trials are drawn as rows wherever they have any.</summary>
    public static DrawMethod Method(Scenario scenario, SimulationOptions options) =>
        options.Draw.Or(scenario.Source is PilotClusters ? DrawMethod.Summaries : DrawMethod.Rows);

    /// <exception cref="ProblemException">The trials cannot be drawn in the way that was chosen.</exception>
    public static ScenarioProgram Program(Scenario scenario, SimulationOptions options)
    {
        DrawMethod method = Method(scenario, options);
        Names.RequireDefined(method);
        if (method == DrawMethod.Rows)
        {
            AnalysisOptions.Require(
                scenario.Source is not PilotClusters,
                $"A pilot scenario resamples whole clusters' summaries, so it has no rows to draw. Draw summaries.");
            return scenario.Source.Program;
        }

        AnalysisOptions.Require(
            options.CustomEstimators.IsEmpty,
            $"A custom estimator is given each trial's rows. Draw rows.");
        AnalysisOptions.Require(
            options.Analysis.MissingOutcomes == MissingOutcomes.Drop,
            $"Weighting for missing outcomes needs each trial's rows. Draw rows.");
        return scenario.Source.Summaries.Match(program => program, obstacle => throw new ProblemException(
            obstacle.Cause,
            $"Scenario '{scenario.Name}' cannot be drawn as summaries, because {obstacle.Phrase}. Draw rows."));
    }
}
