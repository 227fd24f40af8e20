global using System.Collections.Immutable;
global using Crt.IO;
global using static System.FormattableString;
global using Field = Crt.Output.Field<int>;
