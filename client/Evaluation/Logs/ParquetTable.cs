using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace BidOrleans.Evaluation.Logs;

/// <summary>A Parquet file, a row group at a time. A list cannot be a cell, so list columns are left out.</summary>
internal sealed class ParquetTable : ITable
{
    private const long MaxGroupCells = 500_000_000;
    private const string Unreadable = "it is not a Parquet file that can be read";

    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly HashSet<int> unneeded;
    private readonly bool isImport;

    public ParquetTable(LogFile file, LogOptions options)
    {
        if (file.IsGzip)
            throw new LogException("it is a gzipped Parquet file; unzip it first");
        reader = Guard(Unreadable, () => ParquetReader.CreateAsync(file.Rewind(), leaveStreamOpen: true));
        var all = Guard(Unreadable, () => Task.FromResult(reader.Schema.GetDataFields()));
        fields = Array.FindAll(all, field => field.MaxRepetitionLevel == 0);
        if (fields.Length > ITable.MaxColumns)
            throw new LogException($"it has more than {ITable.MaxColumns:N0} columns");

        Columns = Array.ConvertAll(fields, NameOf);
        Description =
            all.Length == fields.Length ? "Parquet" : $"Parquet, without its {all.Length - fields.Length} list columns";
        unneeded =
        [
            .. options
                .Ignored.Append(options.NameOf(Role.AuctionId))
                .SelectMany(name => ColumnName.Find(Columns, name)),
        ];
        unneeded.ExceptWith(
            options
                .Names.Where(name => name.Key != Role.AuctionId)
                .SelectMany(name => ColumnName.Find(Columns, name.Value))
        );
        unneeded.ExceptWith(options.GroupBy is { } group ? ColumnName.Find(Columns, group) : []);
        isImport = options.IsImport;
    }

    public string Description { get; }

    public IReadOnlyList<string> Columns { get; }

    public string Unit => "row";

    public bool FavoursDecimalPoint => true;

    public Declared TypeOf(int column)
    {
        if (!ParquetColumn.IsText(fields[column]))
            return Declared.Nothing;
        return fields[column].Path.ToList() is ["features", _] ? Declared.Category : Declared.Text;
    }

    public IEnumerable<TableRow> Rows()
    {
        var number = 0L;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = Guard(Unreadable, () => Task.FromResult(reader.OpenRowGroupReader(index)));
            if (group.RowCount < 0 || group.RowCount > MaxGroupCells / Math.Max(1, fields.Length))
            {
                throw new LogException(
                    $"row group {index + 1} has more than {MaxGroupCells:N0} cells; write it with smaller groups"
                );
            }

            var columns = fields.Select((_, column) => Decode(group, column)).ToArray();
            for (var row = 0; row < group.RowCount; row++)
                yield return new(++number, Array.ConvertAll(columns, column => TextOf(column?.GetValue(row))));
        }
    }

    private static string NameOf(DataField field)
    {
        var path = field.Path.ToList();
        return string.Join('.', path is ["features", _, ..] ? path.Skip(1) : path).Trim();
    }

    // The library fails in many ways on a damaged file, and none of them is the user's to understand.
    private static T Guard<T>(string problem, Func<Task<T>> read)
    {
        try
        {
            return read().GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not LogException)
        {
            throw new LogException($"{problem} ({LogException.Printable(failure.GetBaseException().Message)})");
        }
    }

    private static string TextOf(object? cell) =>
        cell switch
        {
            null => "",
            string text => text.Trim(),
            byte[] bytes => System.Text.Encoding.Latin1.GetString(bytes),
            DateTime time => time.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>Null for a column that is not needed. An import knows its rows by all their cells, so it decodes what it can.</summary>
    private Array? Decode(ParquetRowGroupReader group, int column)
    {
        if (unneeded.Contains(column) && !isImport)
            return null;
        try
        {
            var name = LogException.Quote(Columns[column]);
            var problem = $"column {name} cannot be decoded; if it is not needed, say --ignore {name}";
            return Guard(problem, () => ParquetColumn.ReadAsync(group, fields[column]));
        }
        catch (LogException) when (unneeded.Contains(column))
        {
            return null;
        }
    }
}
