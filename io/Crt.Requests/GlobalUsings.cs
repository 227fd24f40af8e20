global using System.Collections.Immutable;
global using Crt.IO;
global using Crt.Output;
global using static Crt.AnalysisOptions;
