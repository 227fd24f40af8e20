using System.Runtime.CompilerServices;
using Crt.Kernels;

namespace Crt;

/// <summary>A checked scenario: its graph, and the numbers that its constant expressions come to.</summary>
internal sealed class ScenarioModel
{
    private readonly ScenarioDefinition definition;
    private readonly Dictionary<string, Node> names = [];
    private readonly List<(int End, string Key, string Text)> expressions = [];
    private Node? size;
    private bool readingSize;

    /// <param name="definition">What to check.</param>
    /// <param name="sharpNull">Whether every variable sees A = 0, so that assignment changes nothing.</param>
    public ScenarioModel(ScenarioDefinition definition, bool sharpNull = false)
    {
        this.definition = definition;
        int variables = definition.ClusterVariables.Length + definition.IndividualVariables.Length;
        Check(
            "individual",
            definition.Parameters.Length + variables <= Limits.Variables,
            $"a scenario is limited to {Limits.Variables:N0} parameters and variables.",
            Cause.LimitExceeded);
        foreach (Parameter parameter in definition.Parameters)
        {
            string key = $"parameters.{parameter.Name}";
            Check(key, double.IsFinite(parameter.Value), $"a parameter must be a finite number.");
            Define("parameters", parameter.Name, () => Graph.Constant(parameter.Value));
        }

        Maybe<double> assumed = definition.AssumedPi.Length == 0
            ? default(Maybe<double>)
            : Probability("analysis.pi", Number("analysis.pi", definition.AssumedPi));
        if (definition.Effect.Length > 0)
        {
            Effect = sharpNull ? 0 : Number("effect", definition.Effect);
        }

        double population =
            definition.Population.Length == 0 ? 0 : Whole("population", Number("population", definition.Population));

        names["A"] = sharpNull ? Graph.Constant(0) : Graph.Arm();
        DefineAll("cluster", definition.ClusterVariables, Extent.Cluster);
        Node observed = Size;
        Node? stratum = Stratum();
        (Pi, VaryingPi) = Allocation();
        AssumedPi = assumed.Or(Pi);
        DefineAll("individual", definition.IndividualVariables, Extent.Individual);
        Observed = definition.Observed.Length == 0 ? null : ReadObserved();
        CheckAnalysis();
        Columns =
        [
            .. definition.Covariates.Select(name => Analyzed("analysis.covariates", name)),
            Analyzed("analysis.outcome", definition.Outcome),
        ];
        int[] covariates = [.. Enumerable.Range(0, Columns.Length - 1)];
        int[] varying = [.. covariates.Where(place => Columns[place].Extent == Extent.Individual), Columns.Length - 1];
        (ColumnOrder, VaryingColumns) = ([.. varying.Union(covariates)], varying.Length);
        Required = [.. new[] { observed, stratum, VaryingPi }.OfType<Node>()];
        (Population, Capacity) = ((int)population, CheckSize(population));
    }

    public ScenarioDefinition Definition => definition;

    public Graph Graph { get; } = new();

    /// <summary>The probability of treatment; 0 where it is <see cref="VaryingPi"/>.</summary>
    public double Pi { get; }

    /// <summary>Each cluster's probability of treatment, if that depends on its stratum.</summary>
    public Node? VaryingPi { get; }

    /// <summary>What the variance assumes; 0 for the share of clusters treated.</summary>
    public double AssumedPi { get; }

    public Maybe<double> Effect { get; }

    /// <summary>0 where the population is the observed size.</summary>
    public int Population { get; }

    public int Capacity { get; }

    /// <summary>About how many individuals are drawn for a cluster.</summary>
    public double TypicalRows =>
        Population > 0 ? Population : Math.Clamp(double.IsNaN(Size.Typical) ? 1 : Size.Typical, 1, Capacity);

    /// <summary>
    /// 1 where an individual's outcome is seen and 0 where it is missing; null if none is ever missing.
    /// </summary>
    public Node? Observed { get; }

    public string ObservedText => definition.Observed;

    /// <summary>The covariates, then the outcome.</summary>
    public Node[] Columns { get; }

    /// <summary>
    /// Places in <see cref="Columns"/>: the covariates that vary within clusters, the outcome, and the rest.
    /// </summary>
    public int[] ColumnOrder { get; }

    /// <summary>How many come before the rest.</summary>
    public int VaryingColumns { get; }

    /// <summary>The size, the stratum and a varying pi, which the kernels read whatever is analyzed.</summary>
    public Node[] Required { get; }

    public Scheme Scheme => (Scheme)definition.Scheme;

    /// <summary>Whether the outcome could depend on the size, or on anything that the size depends on.</summary>
    public bool SizeMayBeInformative
    {
        get
        {
            bool[] ofSize = Graph.Ancestors([Size]), ofOutcome = Graph.Ancestors([Columns[^1]]);
            return !Size.Operands[0].IsConstant && Graph.Nodes.Any(node => ofOutcome[node.Id] && !node.IsConstant
                && (ofSize[node.Id] || (Population == 0 && node.Operation is Operation.Mean or Operation.Next)));
        }
    }

    /// <summary>Read when N is first used, so that it can use the cluster variables before that.</summary>
    public Node Size
    {
        get
        {
            readingSize = true;
            size ??= Graph.Copy(Parse("size", definition.Size, Extent.Block), Extent.Block, Instruction.SizeRegister);
            readingSize = false;
            return size;
        }
    }

    public Node this[string name] => name == "N" ? Size : names[name];

    private IEnumerable<string> VariableNames =>
        definition.ClusterVariables.Concat(definition.IndividualVariables).Select(variable => variable.Name);

    /// <summary>The variable in whose expression an individual value was made.</summary>
    public (string Key, string Text) ExpressionOf(Node node)
    {
        (_, string key, string text) = expressions.First(expression => node.Id < expression.End);
        return (key, text);
    }

    public static void Check(
        string key,
        bool holds,
        [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage message,
        Cause cause = Cause.InvalidScenario)
    {
        if (!holds)
        {
            throw new ScenarioMistake(key, -1, message.Phrase.ToString(), cause);
        }
    }

    public static void CheckClusters(ScenarioDefinition definition)
    {
        int most = definition.Scheme == AssignmentScheme.Matched ? Limits.MatchedClusters : Limits.Clusters;
        Check("clusters", definition.Clusters >= 2, $"a trial needs at least 2 clusters, not {definition.Clusters}.");
        Check(
            "clusters",
            definition.Clusters <= most,
            $"{definition.Clusters:N0} clusters are past the limit of {most:N0}.",
            Cause.LimitExceeded);
    }

    private void CheckAnalysis()
    {
        const string CovariatesKey = "analysis.covariates", EstimatorsKey = "analysis.estimators";
        ImmutableArray<string> covariates = definition.Covariates;
        Check(
            CovariatesKey,
            covariates.Length <= Limits.Covariates,
            $"the limit is {Limits.Covariates} covariates.",
            Cause.LimitExceeded);
        Check(
            CovariatesKey,
            !covariates.Contains(definition.Outcome) && covariates.Distinct().Count() == covariates.Length,
            $"name each covariate once, and not the outcome.");
        Check(
            EstimatorsKey,
            definition.Estimators.All(Enum.IsDefined),
            $"an estimator is not one of the known estimators.");
        Check(EstimatorsKey, !definition.Estimators.IsEmpty, $"name at least one estimator, or leave the key out.");
        Check(
            "analysis.strata",
            definition.AnalysisStrata.Length == 0 || definition.AnalysisStrata == definition.Strata,
            $"the variance can only use the strata of the assignment. Name the same variable under [assignment].");
    }

    private int CheckSize(double population)
    {
        Node observed = Size.Operands[0];
        double typical =
            observed.IsConstant ? Whole("size", observed.Typical)
            : double.IsNaN(observed.Typical) ? 1
            : observed.Typical;
        Check(
            "size",
            population == 0 || !(typical > population),
            $"the size is usually above the population of {population}. Raise the population, or leave it out.");
        Check(
            "size",
            typical <= Limits.Population,
            $"the size is usually above the limit of {Limits.Population:N0}.",
            Cause.LimitExceeded);
        CheckClusters(definition);
        Check(
            "clusters",
            definition.Clusters * Math.Max(population, typical) <= Limits.ClustersTimesPopulation,
            $"clusters times population is past the limit of {Limits.ClustersTimesPopulation:N0}.",
            Cause.LimitExceeded);
        double most = Math.Clamp(20 * typical, 100_000, Limits.Population);
        return (int)(population > 0 ? population : Math.Clamp(Math.Ceiling(observed.Range.High), 1, most));
    }

    /// <summary>Read last, so that the trial's other draws are the same with it and without.</summary>
    private Node ReadObserved()
    {
        const string Key = "observed";
        Node observed = Parse(Key, definition.Observed, Extent.Individual);
        expressions.Add((Graph.Nodes.Count, Key, definition.Observed));
        Check(
            Key,
            !observed.IsConstant || observed.Is(1),
            $"this is 1 for an outcome that is seen and 0 for one that is not. "
                + $"For a chance p of being seen, write bernoulli(p).");
        return observed;
    }

    private Node? Stratum()
    {
        const string Key = "assignment.strata";
        Check("assignment.scheme", Enum.IsDefined(definition.Scheme), $"the scheme is not one of the known schemes.");
        if (definition.Scheme is not (AssignmentScheme.Stratified or AssignmentScheme.Matched))
        {
            Check(Key, definition.Strata.Length == 0, $"strata need the stratified or the matched scheme.");
            return null;
        }

        Check(
            "assignment.scheme",
            definition.Strata.Length > 0,
            $"this scheme needs strata = \"NAME\", naming a cluster variable.");
        IEnumerable<string> known = definition.ClusterVariables.Select(variable => variable.Name);
        Check(
            Key,
            names.ContainsKey(definition.Strata) || definition.Strata == "N",
            $"'{definition.Strata}' is not a cluster variable. {Spelling.Suggest(definition.Strata, known)}");
        Check(
            Key,
            !this[definition.Strata].UsesArm,
            $"the strata are formed before assignment, so they cannot depend on A.");
        return Graph.Copy(this[definition.Strata], Extent.Block, Instruction.StratumRegister);
    }

    /// <summary>
    /// A stratum may be all of one arm, so a varying pi may be 0 or 1. Beyond that it fails its replicate.
    /// </summary>
    private (double Constant, Node? Varying) Allocation()
    {
        const string Key = "assignment.pi";
        string[] usable = [.. definition.Parameters.Select(parameter => parameter.Name), definition.Strata];
        Node Resolve(string name, Func<string, ScenarioMistake> mistake)
        {
            if (usable.Contains(name))
            {
                return this[name];
            }

            throw mistake(names.ContainsKey(name) || name == "N" || VariableNames.Contains(name)
                ? $"pi can use parameters and the strata variable, so it cannot use '{name}'."
                : $"there is no variable or parameter '{name}'. {Spelling.Suggest(name, usable)}");
        }

        Node pi = new ExpressionParser(Graph, Key, definition.Pi, Extent.Constant, Resolve).Parse();
        if (pi.IsConstant)
        {
            return (Probability(Key, pi.Typical), null);
        }

        Check(
            Key,
            definition.Scheme == AssignmentScheme.Stratified,
            $"the clusters of a pair differ in '{definition.Strata}', so pi cannot depend on it. "
                + $"Use the stratified scheme.");
        Check(Key, pi.Range.High > 0 && pi.Range.Low < 1, $"pi must be between 0 and 1, and in no stratum is it.");
        return (0, Graph.Apply(Operation.Within, pi, Graph.Constant(0), Graph.Constant(1)));
    }

    private Node Analyzed(string key, string name)
    {
        string[] variables = [.. VariableNames, "N"];
        return variables.Contains(name)
            ? this[name]
            : throw new ScenarioMistake(key, -1, $"there is no variable '{name}'. {Spelling.Suggest(name, variables)}");
    }

    private void DefineAll(string table, ImmutableArray<Variable> variables, Extent extent)
    {
        foreach (Variable variable in variables)
        {
            Define(table, variable.Name, () => Parse($"{table}.{variable.Name}", variable.Expression, extent));
            expressions.Add((Graph.Nodes.Count, $"{table}.{variable.Name}", variable.Expression));
        }
    }

    private void Define(string table, string name, Func<Node> value)
    {
        string key = $"{table}.{name}";
        Check(
            key,
            ExpressionParser.IsName(name),
            $"'{name}' cannot be a name. Use letters, digits and '_', and do not start with a digit.");
        Check(
            key,
            name is not ("A" or "N" or "cluster") && !names.ContainsKey(name),
            $"the name '{name}' is taken. Choose another.");
        names[name] = value();
    }

    private Node Parse(string key, string text, Extent extent)
    {
        Node Resolve(string name, Func<string, ScenarioMistake> mistake) =>
            names.TryGetValue(name, out Node? node) ? node
            : name == "N" && extent != Extent.Constant && !readingSize ? Size
            : throw mistake(WhyUnusable(name, extent));
        return new ExpressionParser(Graph, key, text, extent, Resolve).Parse();
    }

    private string WhyUnusable(string name, Extent extent)
    {
        bool later = name is "A" or "N" || VariableNames.Contains(name);
        if (!later)
        {
            return $"there is no variable or parameter '{name}'. {Spelling.Suggest(name, names.Keys)}";
        }

        if (extent == Extent.Constant)
        {
            return $"this must be a number or an expression of parameters, so it cannot use '{name}'.";
        }

        return readingSize
            ? $"the size cannot use '{name}': only cluster variables that come before the first use of N."
            : $"'{name}' is not defined yet. "
                + "A variable can use only those above it, and [cluster] comes before [individual].";
    }

    private double Number(string key, string text) => Parse(key, text, Extent.Constant).Typical;

    private static double Probability(string key, double value)
    {
        Check(key, value is > 0 and < 1, $"pi must be between 0 and 1; it is {value}.");
        return value;
    }

    private static double Whole(string key, double value)
    {
        Check(
            key,
            value >= 1 && value == Math.Floor(value),
            $"the {key} must be a whole number of at least 1; it is {value}.");
        Check(
            key,
            value <= Limits.Population,
            $"the {key} is past the limit of {Limits.Population:N0}.",
            Cause.LimitExceeded);
        return value;
    }
}
