using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace BidOrleans.Cli;

/// <summary>Results go to standard output, and progress to standard error.</summary>
internal static class Terminal
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static void WriteJson(object result) => Console.WriteLine(JsonSerializer.Serialize(result, Json));

    /// <summary>Users' text, with nothing in it that a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>The first column is text and the rest are figures. In a pipe or a file, no cell is wrapped.</summary>
    public static void WriteTable(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var heading in headings)
        {
            table.AddColumn(
                new TableColumn(new Text(heading))
                {
                    Alignment = table.Columns.Count == 0 ? Justify.Left : Justify.Right,
                }
            );
        }

        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(cell)));
        var console = AnsiConsole.Create(
            new()
            {
                Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        if (Console.IsOutputRedirected || console.Profile.Width < 20)
            console.Profile.Width = 1000;
        console.Write(table);
    }

    /// <summary>Runs work that reports how far it is, with a bar if standard error is a terminal.</summary>
    public static Task<T> WithProgressAsync<T>(string label, long total, Func<Action<long>, Task<T>> work) =>
        Console.IsErrorRedirected ? work(_ => { }) : ShowProgressAsync(label, total, work);

    private static Task<T> ShowProgressAsync<T>(string label, long total, Func<Action<long>, Task<T>> work) =>
        AnsiConsole
            .Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .StartAsync(context =>
            {
                var bar = context.AddTask(Markup.Escape(label), maxValue: total);
                return work(done =>
                {
                    if (done - bar.Value >= total / 500.0)
                        bar.Value = done;
                });
            });
}
