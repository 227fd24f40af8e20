// What System.Text.Json must be told, so that values serialize with its default options. JSON has no infinity or NaN,
// so the records that hold numbers write those as text. ValueTests finds any that is missing.
using System.Text.Json.Serialization;
using static System.Text.Json.Serialization.JsonNumberHandling;

namespace Crt;

[JsonDerivedType(typeof(NumericCovariate), "numeric")]
[JsonDerivedType(typeof(CategoricalCovariate), "categorical")]
public abstract partial record Covariate;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record AnalysisOptions;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Coefficient;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public readonly partial record struct CustomFit;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record DesignPoint;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Estimate;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public readonly partial record struct Interval;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Limit;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record MarginalContrast;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record MarginalEffects;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public readonly partial record struct Measure;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record NumericCovariate;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Parameter;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record PermutationResult;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record PowerEstimate;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record RankedEstimator;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Rate;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record RecommendedInterval;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record ReplicateFit;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record SizeTest;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Solution;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record StandardizedMeans;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record SubgroupEffect;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Trial;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record TrialData;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record TrialDesign;

[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record VarianceComponents;
