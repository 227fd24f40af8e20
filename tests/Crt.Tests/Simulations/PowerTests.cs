using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Simulations;

public class PowerTests
{
    private static readonly SimulationOptions Exact = new()
    {
        Replicates = 20_000,
        Analysis = AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted).WithVariance(Variance.Model),
    };

    [Theory]
    [InlineData(10, 20, 0.05, 0.5, 0.5), InlineData(30, 5, 0.3, -0.4, 0.5), InlineData(12, 50, 0, 0.2, 0.25)]
    public void Power_is_that_of_the_noncentral_t_for_equal_sizes(int clusters, int size, double icc, double effect, double pi)
    {
        var design = new TrialDesign(clusters, size, icc, 2 * effect) { Sd = 2, Pi = pi };
        var found = design.ToScenario().Bind(scenario => scenario.Power(Exact)).OrThrow()[0];
        Close.Absolute(NoncentralT(design), found.Power.Value.Value, 4 * found.Power.Value.Mcse);
        Close.Absolute(0.05, found.TypeOneError.Value.Value, 4 * found.TypeOneError.Value.Mcse);
        Close.Absolute(NormalPower(design, 1.959964), found.FormulaPower.Value, 1e-6);
        Close.Relative(2 * 1.96 * found.Power.Value.Mcse, found.Power.Value.Interval.High - found.Power.Value.Interval.Low, 0.01);
    }

    [Theory]
    [InlineData(Unknown.Clusters, 2), InlineData(Unknown.ClusterSize, 1), InlineData(Unknown.Effect, 0.001)]
    public void A_search_ends_where_the_exact_power_crosses_the_target(Unknown unknown, double step)
    {
        var design = new TrialDesign(24, 15, 0.05, 0.4);
        double PowerAt(double value) => NoncentralT(unknown switch
        {
            Unknown.Clusters => design with { Clusters = (int)value },
            Unknown.ClusterSize => design with { ClusterSize = value },
            _ => design with { Effect = value },
        });
        var solution = design.ToScenario().Bind(scenario => scenario.Solve(unknown, 0.8, Exact)).OrThrow()[0];
        Assert.True(solution.Reached && solution.Power.Power.Value.Value >= 0.8);
        Assert.InRange(0.8, PowerAt(solution.Value - step) - 0.01, PowerAt(solution.Value) + 0.01);
    }

    [Fact]
    public void A_search_says_when_no_design_is_enough()
    {
        var size = new TrialDesign(10, 20, 0.1, 0.3)
            .ToScenario()
            .Bind(scenario => scenario.Solve(Unknown.ClusterSize, 0.8, Exact))
            .OrThrow()[0];
        Assert.Equal((false, 5000), (size.Reached, size.Value));
        var risk = new TrialDesign(6, 10, 0.1, -0.01) { ControlRate = 0.1 }
            .ToScenario()
            .Bind(scenario => scenario.Solve(Unknown.Effect, 0.8, Exact))
            .OrThrow()[0];
        Assert.True(!risk.Reached && risk.Value is > -0.1 and < -0.099);
        new TrialDesign(10, 20, 0.1, 0)
            .ToScenario()
            .Bind(scenario => scenario.Solve(Unknown.Clusters, 0.8, Exact))
            .Refused(Cause.InvalidOption, "effect is 0");
    }

    /// <summary>Within each arm of 20,000 clusters, by moments that use none of the kernels' fitting.</summary>
    [Theory]
    [InlineData(0, 0.6, 0), InlineData(0.15, 1.1, 0), InlineData(0.4, 0, 0.2)]
    public void Generated_data_have_the_ICC_R2_and_sizes_that_were_asked_for(double rate, double cv, double dropout)
    {
        var design = new TrialDesign(40_000, 20, 0.12, 0.1)
        {
            ControlRate = rate,
            Sd = 3,
            SizeCv = cv,
            Dropout = dropout,
            R2Individual = 0.4,
            R2Cluster = 0.6,
        };
        var data = design.ToScenario().Bind(scenario => scenario.Generate(1, 1)).OrThrow().Data;
        double[] Column(string name) =>
            [.. ((NumericCovariate)data.Covariates.Single(covariate => covariate.Name == name)).Values];
        double[] x = Column("x"), z = Column("z"), y = [.. data.Outcome];
        foreach (var arm in new[] { 0, 1 })
        {
            var rows = Enumerable.Range(0, y.Length).Where(row => data.Treated[row] == (arm == 1)).ToArray();
            var clusters = rows.GroupBy(row => data.Clusters[row]).Select(cluster => cluster.ToArray()).ToArray();
            double mean = rows.Average(row => y[row]), total = rows.Select(row => y[row]).Variance();
            var squares = clusters.Sum(own => own.Length * own.Select(row => y[row]).PopulationVariance());
            var within = squares / (rows.Length - clusters.Length);
            double Explained(double[] covariate) =>
                Math.Pow(Correlation.Pearson(rows.Select(row => covariate[row]), rows.Select(row => y[row])), 2) * total;

            Close.Absolute(rate + 0.1 * arm, mean, 0.015 * Math.Sqrt(total));
            Close.Relative(design.VarianceIn(arm), total, 0.03);
            Close.Absolute(0.12, 1 - within / total, 0.008);
            Close.Absolute(0.4, Explained(x) / within, 0.015);
            Close.Absolute(0.6, Explained(z) / (total - within), 0.04);
            Close.Relative(20 * (1 - dropout), clusters.Average(own => own.Length), 0.03);
            Close.Absolute(
                dropout > 0 ? Math.Sqrt(dropout / (1 - dropout) / 20) : cv,
                clusters.Select(own => (double)own.Length).StandardDeviation() / clusters.Average(own => own.Length),
                0.03);
        }
    }

    [Fact]
    public void A_conservative_default_is_called_so_and_has_cr2_beside_it()
    {
        string[] names = [.. Enumerable.Range(1, 10).Select(k => $"x{k}")];
        var design = new ScenarioDefinition(14, "10", "y") { Scheme = AssignmentScheme.Complete, Effect = "0.6" };
        var definition = names.Aggregate(design, (each, name) => each.WithIndividualVariable(name, "normal(0, 1)"))
            .WithClusterVariable("g", "normal(0, 0.2)")
            .WithIndividualVariable("y", "0.6 * A + g + normal(0, 1)")
            .WithCovariates(names);
        var scenario = Scenario.Create(definition).OrThrow();
        var options = new SimulationOptions
        {
            Replicates = 1000,
            Analysis = AnalysisOptions.Default.WithEstimators(Estimator.MixedAncova1),
        };
        var asked = options with { Analysis = options.Analysis.WithVariance(Variance.Cr2) };

        var (power, cr2) = (scenario.Power(options).OrThrow()[0], scenario.Power(asked).OrThrow()[0]);
        Assert.Equal((Calibration.Conservative, Calibration.Nominal), (power.Calibration.Value, cr2.Calibration.Value));
        Assert.Equal((cr2.Power, cr2.TypeOneError), (power.Recommended.Value.Power, power.Recommended.Value.TypeOneError));
        Assert.False(cr2.Recommended.HasValue);

        var solution = scenario.Solve(Unknown.Clusters, 0.8, options).OrThrow()[0];
        Assert.Equal(scenario.Solve(Unknown.Clusters, 0.8, asked).OrThrow()[0].Value, solution.Recommended.Value.Value);
        Assert.True(solution.Recommended.Value.Value < solution.Value);
    }

    [Fact]
    public void Cr2_is_not_offered_for_a_design_that_it_refuses()
    {
        var scenario = new TrialDesign(10, 20, 0.1, 0.5) { Pi = 0.1 }.ToScenario().OrThrow();
        var found = scenario.Power(new() { Replicates = 1000 }).OrThrow()[0];
        Assert.Equal(
            (1.0, Calibration.Liberal, false),
            (scenario.TreatedClusters.Value, found.Calibration.Value, found.Recommended.HasValue));
    }

    [Fact]
    public void Failed_replicates_can_count_against_the_power()
    {
        var design = new TrialDesign(6, 5, 0.05, 0.1) { ControlRate = 0.02 };
        var found = design.ToScenario().Bind(scenario => scenario.Power(Exact)).OrThrow()[0];
        Assert.True(found.Performance.Failed > 1000);
        var expected = found.Power.Value.Value * found.Performance.Replicates / Exact.Replicates;
        Close.Relative(expected, found.PowerCountingFailures.Value.Value, 1e-12);
    }

    [Fact]
    public void A_binary_design_s_ICC_can_be_set_from_0_and_back()
    {
        Scenario Design(double icc) =>
            new TrialDesign(20, 30, icc, 0.1) { ControlRate = 0.2, R2Cluster = 0.3 }.ToScenario().OrThrow();
        double[] Outcomes(Scenario scenario) => [.. scenario.Generate(1, 1).OrThrow().Data.Outcome];
        Assert.Equal(Outcomes(Design(0.2)), Outcomes(Design(0).WithParameter("icc", 0.2).OrThrow()));
        Assert.Equal(Outcomes(Design(0)), Outcomes(Design(0.2).WithParameter("icc", 0).OrThrow()));
        Assert.NotEqual(Outcomes(Design(0)), Outcomes(Design(0.2)));
        Design(0).WithParameter("control_rate", 0.95).Refused(Cause.InvalidOption, "between 0 and 1");
    }

    private static double NormalPower(TrialDesign design, double critical)
    {
        var designEffect = 1 + (design.ClusterSize - 1) * design.Icc;
        var variance = designEffect / (design.ClusterSize * design.Clusters * design.Pi * (1 - design.Pi));
        var shift = Math.Abs(design.Effect) / design.Sd / Math.Sqrt(variance);
        return Normal.CDF(0, 1, shift - critical) + Normal.CDF(0, 1, -shift - critical);
    }

    /// <summary>The normal's power at each value of the variance estimate, averaged over its chi-square.</summary>
    private static double NoncentralT(TrialDesign design)
    {
        double df = design.Clusters - 2, critical = StudentT.InvCDF(0, 1, df, 0.975);
        return Integrate.OnClosedInterval(
            v => ChiSquared.PDF(df, v) * NormalPower(design, critical * Math.Sqrt(v / df)), 1e-9, 6 * df + 40);
    }
}
