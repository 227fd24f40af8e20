using System.Text;
using Crt.IO;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Props;

/// <summary>A file with a row for each visit gives the analysis of the file with a row for each person.</summary>
public class LongFiles
{
    public enum Outcome
    {
        Continuous,
        Binary,
        EventsOutOfTrials,
        CountOverExposure,
    }

    [Theory]
    [InlineData(Outcome.Continuous), InlineData(Outcome.Binary)]
    [InlineData(Outcome.EventsOutOfTrials), InlineData(Outcome.CountOverExposure)]
    public void A_long_file_equals_its_wide_form(Outcome kind)
    {
        var designs = Arbitraries.AwkwardDesigns().With(design => design with
        {
            Clusters = Math.Min(design.Clusters, 20),
            IndividualCovariates = Math.Min(design.IndividualCovariates, 2),
        });
        var studies = Arb.From(
            from design in designs.Generator
            from hasBaseline in Gen.Elements(true, true, true, false)
            from missed in Gen.Elements(0, 0.1, 0.3)
            from restarts in Gen.Elements(false, true)
            from policy in Gen.Elements(MissingCovariates.Mean, MissingCovariates.Drop)
            from seed in Gen.Choose(1, 1000)
            select new Study(design, kind, hasBaseline, missed, restarts, policy, seed),
            study => designs.Shrinker(study.Design).Select(design => study with { Design = design })
                .Concat([study with { Missed = 0 }, study with { IdsRestart = false }])
                .Where(simpler => simpler != study));
        Assert.InRange(Law.Count(studies, 20, IsAnalyzedAlike), 12, 20);
    }

    /// <summary>Asserts that the two forms give the same answer, and says whether that was an estimate or a refusal.</summary>
    private static bool IsAnalyzedAlike(Study study)
    {
        var data = study.Design.ToScenario().Generate(Law.Seed, study.Seed).OrThrow().Data;
        var random = new Random(study.Seed);
        Person[] people = [.. data.Outcome.Select((_, row) => Draw(study, data, row, random))];
        string[] covariates = [.. data.Covariates.Select(covariate => covariate.Name)];
        var columns = new TrialColumns("cluster", "arm", "y")
        {
            Strata = data.Strata.IsEmpty ? "" : "stratum",
            Trials = study.Kind == Outcome.EventsOutOfTrials ? "n" : "",
            Exposure = study.Kind == Outcome.CountOverExposure ? "n" : "",
            MissingCovariates = study.Policy,
        };

        string[] visits = [.. people.SelectMany(LongRows)];
        random.Shuffle(visits);
        var fromLong = Analyze(
            study,
            visits.Prepend(Line(["cluster", "arm", "stratum", "id", "visit", "y", "n", .. covariates])),
            columns.WithCovariates(covariates).WithVisits("id", "visit", "2").WithBaseline(study.HasBaseline ? "0" : ""));
        var fromWide = Analyze(
            study,
            people.Select(person => WideRow(study, person))
                .Prepend(Line(["cluster", "arm", "stratum", "before", "y", "n", .. covariates])),
            columns.WithCovariates(study.HasBaseline ? ["before", .. covariates] : covariates));

        Assert.Equal(Status(fromWide), Status(fromLong));
        if (fromWide is not Success<Analysis> { Value: var wide } || fromLong is not Success<Analysis> { Value: var stacked })
        {
            return false;
        }

        Assert.Equal((wide.Trial.Individuals, wide.Trial.Clusters.Length), (stacked.Trial.Individuals, stacked.Trial.Clusters.Length));
        Assert.Equal(wide.Trial.TreatedLosses.MissingOutcome, stacked.Trial.TreatedLosses.MissingOutcome);
        foreach (var (a, b) in wide.Estimates.Zip(stacked.Estimates))
        {
            Close.Absolute(a.Value, b.Value, 1e-5 * a.StandardError, $"{a.Estimator}");
            Close.Relative(a.StandardError, b.StandardError, 1e-5, $"{a.Estimator} SE");
            Close.Relative(a.DegreesOfFreedom, b.DegreesOfFreedom, 1e-5, $"{a.Estimator} df");
        }

        return !wide.Estimates.IsEmpty;
    }

    private static string Status(Result<Analysis> result) => result.Match(
        analysis => string.Join(' ', analysis.Estimates.Select(estimate => estimate.Estimator)),
        problem => $"{problem.Cause}");

    private static Result<Analysis> Analyze(Study study, IEnumerable<string> lines, TrialColumns columns)
    {
        var family = study.Kind switch
        {
            Outcome.Continuous => Family.Gaussian,
            Outcome.Binary or Outcome.EventsOutOfTrials => Family.Binomial,
            Outcome.CountOverExposure => Family.Poisson,
        };
        var file = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        return TrialFile.Read(file, "trial", columns).Bind(trial =>
            trial.Analyze(new() { Family = family, Estimators = [MixedAncova1] }));
    }

    /// <summary>
    /// Someone seen at up to three visits, and at one at least. Each visit has a denominator of its own, which is
    /// sometimes 0, and covariates of its own.
    /// </summary>
    private static Person Draw(Study study, TrialData data, int row, Random random)
    {
        double[] covariates = [.. data.Covariates.Select(covariate => ((NumericCovariate)covariate).Values[row])];
        Visit At(int time)
        {
            var level = data.Outcome[row] + (time == 2 ? 0 : 2 * random.NextDouble() - 1);
            var risk = 1 / (1 + Math.Exp(-Math.Clamp(level, -3, 3) / 2));
            var total = study.IsGrouped ? random.Next(0, 25) : 1;
            var events = Enumerable.Range(0, total).Count(_ => random.NextDouble() < risk);
            return new Visit(
                study.Kind == Outcome.Continuous ? level : events,
                study.Kind == Outcome.CountOverExposure ? total / 4.0 : total,
                [.. covariates.Select(value => value * (1 + time))]);
        }

        Visit?[] visits = [.. Enumerable.Range(0, 3).Select(time => random.NextDouble() < study.Missed ? null : At(time))];
        visits[1] ??= visits is [null, _, null] ? At(1) : null;
        var id = study.IdsRestart ? row - data.Clusters.IndexOf(data.Clusters[row]) : row;
        string[] design = [data.Clusters[row], data.Treated[row] ? "1" : "0", data.Strata.IsEmpty ? "" : data.Strata[row]];
        return new Person(design, $"p{id}", visits, covariates.Length);
    }

    private static IEnumerable<string> LongRows(Person person) =>
        from time in Enumerable.Range(0, person.Visits.Length)
        let visit = person.Visits[time]
        where visit is not null
        select Line([.. person.Design, person.Id, $"{time}", Cell(visit.Y), Cell(visit.N), .. visit.Covariates.Select(Cell)]);

    private static string WideRow(Study study, Person person)
    {
        var (first, last) = (person.Visits[0], person.Visits[2]);
        var covariates = (study.HasBaseline ? first : last)?.Covariates ?? Enumerable.Repeat(double.NaN, person.Covariates);
        double[] numbers = [first?.Y / first?.N ?? double.NaN, last?.Y ?? double.NaN, last?.N ?? double.NaN, .. covariates];
        return Line([.. person.Design, .. numbers.Select(Cell)]);
    }

    private static string Cell(double value) => double.IsNaN(value) ? "" : Numbers.Exact(value);

    private static string Line(string[] cells) => string.Join(',', cells);

    private sealed record Study(
        AwkwardDesign Design, Outcome Kind, bool HasBaseline, double Missed, bool IdsRestart, MissingCovariates Policy, int Seed)
    {
        public bool IsGrouped => Kind is Outcome.EventsOutOfTrials or Outcome.CountOverExposure;
    }

    private sealed record Visit(double Y, double N, double[] Covariates);

    private sealed record Person(string[] Design, string Id, Visit?[] Visits, int Covariates);
}
