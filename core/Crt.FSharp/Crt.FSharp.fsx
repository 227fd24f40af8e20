// F# Interactive runs this when it references the package. A table starts on a line of its own.
do
    let below (print: 'T -> string) = fun value -> "\n" + print value + "\n"
    fsi.AddPrinter Crt.FSharp.Print.problem
    fsi.AddPrinter Crt.FSharp.Print.trial
    fsi.AddPrinter Crt.FSharp.Print.scenario
    fsi.AddPrinter(below Crt.FSharp.Print.analysis)
    fsi.AddPrinter(below Crt.FSharp.Print.simulation)
    fsi.AddPrinter(below Crt.FSharp.Print.power)
    fsi.AddPrinter(below Crt.FSharp.Print.solutions)
    fsi.AddPrinter(below Crt.FSharp.Print.comparison)
    fsi.AddPrinter(below Crt.FSharp.Print.randomization)
