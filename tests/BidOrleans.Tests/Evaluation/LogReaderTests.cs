using System.Text;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Tests.Gateway;

namespace BidOrleans.Tests.Evaluation;

public sealed class LogReaderTests : IDisposable
{
    private const string Clean =
        "value,floor,min_to_win,site,view\n1234.5,0.5,2.25,café,0.7\n3,0,1000,\"a,\"\"b\"\"\",\n";
    private const string Meaning = "1234.5 0.5 2.25 café 0.7|3 0 1000 a,\"b\"";

    private readonly Scratch scratch = new();

    static LogReaderTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData(Clean)]
    [InlineData("value,floor,min_to_win,site,view\r\n1234.5,0.5,2.25,café,0.7\r\n3,0,1000,\"a,\"\"b\"\"\",")]
    [InlineData("value,floor,min_to_win,site,view\r1234.5,0.5,2.25,café,0.7\r3,,1e3,\"a,\"\"b\"\"\",NA\r")]
    [InlineData("sep=;\nValue;Floor;Min To Win;Site;View\n1.234,5;0,5;2,25;café;0,7\n3;0;1.000;a,\"b\";null\n")]
    [InlineData(
        "View\tSite\tMIN-TO-WIN\tFloor (USD)\tValue [USD]\n70%\tcafé\t$2.25\t$0.50\t$1,234.50\n#N/A\ta,\"b\"\t$1,000\t$0\t$3\n"
    )]
    [InlineData("value|floor|minToWin|site|view\n1 234,50 €|0,50 €|2,25 €|café|0,7\n3 €|0 €|1\u00a0000 €|a,\"b\"|\n")]
    [InlineData("value;floor;min_to_win;site;view\nCHF 1'234.5;CHF 0.5;2.25;café;.7\n3;0;1'000;a,\"b\";\n")]
    [InlineData(
        "June report, by value\n\n,,,,,\n,value , floor,min_to_win,site,view,\n0, \"1,234.5\" ,0.5,2.25, café ,0.7,\n\n,,,,,,\n,value , floor,min_to_win,site,view,\n1,3,0,1000,\"a,\"\"b\"\"\",,\n"
    )]
    [InlineData(
        "time,auction_id,value,floor,min_to_win,site,view\n31.01.2024 10:00,x,1234.5,0.5,2.25,café,0.7\n01.02.2024 09:00,y,3,0,1000,\"a,\"\"b\"\"\",\n"
    )]
    [InlineData(
        "{\"value\":1234.5,\"min_to_win\":\"2.25\",\"features\":{\"view\":0.7,\"site\":\"café\"},\"floor\":0.5}\n\n{\"value\":3,\"min_to_win\":1000,\"site\":\"a,\\\"b\\\"\",\"view\":null}\n"
    )]
    public void A_log_as_people_write_it_means_what_the_clean_one_means(string text) =>
        Assert.Equal((Meaning, ""), Read(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Any_encoding_reads_alike_gzipped_or_not(string name, bool marked)
    {
        byte[] bytes =
        [
            .. marked ? Encoding.GetEncoding(name).GetPreamble() : [],
            .. Encoding.GetEncoding(name).GetBytes(Clean),
        ];

        Assert.Equal((Meaning, Meaning), (Read(bytes).Rows, Read(BadRequestTests.Gzip(bytes)).Rows));
    }

    [Fact]
    public void Parquet_reads_alike() => Assert.Equal(Meaning, Read(Parquet()).Rows);

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("value,min_to_win\n", "no rows")]
    [InlineData("worth,min_to_win\n1,2\n", "no column 'value'", "--value-column", "--value")]
    [InlineData("value,price\n1,2\n", "no column 'min_to_win'", "--min-to-win-column")]
    [InlineData("value,Value,min_to_win\n1,2,3\n", "could both be 'value'")]
    [InlineData("value,min_to_win,a,a\n1,2,3,4\n", "two columns are named 'a'")]
    [InlineData(
        "title\nvalue,min_to_win,a\n1,2,\"x\ny\"\n\n1,oops,x\n",
        "line 6",
        "'oops'",
        "'min_to_win'",
        "--skip-bad-rows"
    )]
    [InlineData("value,min_to_win\n1,-2\n", "line 2", "negative")]
    [InlineData("value,min_to_win\n1,Infinity\n", "line 2", "not a number")]
    [InlineData("value,min_to_win\n1,NaN\n", "line 2", "nothing in column 'min_to_win'")]
    [InlineData("value,min_to_win\n1,5,2,5\n", "line 2", "4 cells")]
    [InlineData("value,min_to_win,a\n1,2\n", "line 2", "2 cells")]
    [InlineData("value;min_to_win\n1,234;2\n", "line 2", "'1,234'", "--decimal")]
    [InlineData("value;min_to_win\n1.234;2\n", "line 2", "'1.234'", "--decimal")]
    [InlineData("value;min_to_win\n1.5;2\n2.5;2\n1,5;2\n", "line 4", "decimal point")]
    [InlineData("Value (USD),Min To Win (cents)\n1,2\n", "different units")]
    [InlineData("value,min_to_win\n$1,€2\n", "line 2", "not in '$'")]
    [InlineData("value,min_to_win,a\n1,2,5\" screen\n1,2,7\" screen\n", "line 2", "quote")]
    [InlineData("a,value,min_to_win\nx,1,2\ny,2,1\nTotal,3,3\n", "line 4", "totals")]
    [InlineData("a,value,min_to_win\nx,1,2\ny,2,1\nx,1,2\ny,2,1\nx,1.5,2\n,7.5,8\n", "line 7", "totals")]
    [InlineData("a,value,min_to_win\nx,1,2\nGrand total,1,\n", "line 3", "totals")]
    [InlineData("value,min_to_win\n1,2\nTotal:,2\n", "line 3", "totals")]
    [InlineData("value,bid,won\n2,1,1\n2,1,1\n2,1,0\n2,1,1\n2,1,0\n10,5,3\n", "line 7", "totals")]
    [InlineData("value,min_to_win\n1,2\n#DIV/0!,2\n", "line 3", "'#DIV/0!'", "spreadsheet's error")]
    [InlineData("# June\n{\"value\":1,\"min_to_win\":2}\n", "line 1 is a comment", "--skip-bad-rows")]
    [InlineData("{\"value\":1,\"min_to_win\":2}\n// July\n", "line 2 is a comment")]
    [InlineData("{\"value\":1,\"min_to_win\":2}\n{\"value\":", "line 2", "JSON")]
    [InlineData("[{\"value\":1}]", "JSON array")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void A_fault_or_a_true_ambiguity_names_its_place_and_its_remedy(string text, params string[] pieces)
    {
        var message = Assert.Throws<LogException>(() => Read(Encoding.UTF8.GetBytes(text))).Message;

        Assert.All(pieces, piece => Assert.Contains(piece, message));
        Assert.DoesNotContain('\n', message);
    }

    [Theory]
    [InlineData("New\u00a0York")]
    [InlineData("New\u202fYork\u200b")]
    public void Another_kind_of_space_makes_no_other_category(string city) =>
        Assert.Equal("2 0 1 New York", Read(Encoding.UTF8.GetBytes($"value,min_to_win,city\n2,1,{city}\n")).Rows);

    [Fact]
    public void Flags_settle_names_kinds_and_marks()
    {
        var options = new LogOptions
        {
            Names = new Dictionary<Role, string> { [Role.MinToWin] = "clearing price" },
            Ignored = ["note"],
            Categories = ["zip"],
            Value = 9,
            DecimalMark = ',',
            SkipBadRows = true,
        };

        var (rows, warnings) = Read(
            "Clearing Price;min_to_win;zip;note\n1,234;7;007;x\nbad;7;1;y\n"u8.ToArray(),
            options
        );

        Assert.Equal("9 0 1.234 007", rows);
        Assert.StartsWith("skipped 1 bad row; the first: line 3", warnings);
    }

    [Fact]
    public void Limits_and_a_cut_gzip_are_refused()
    {
        string Refusal(byte[] bytes) => Assert.Throws<LogException>(() => Read(bytes)).Message;

        Assert.Contains(
            "line 2 is longer",
            Refusal(Encoding.UTF8.GetBytes($"value,min_to_win\n{new string('9', 2 << 20)}"))
        );
        Assert.Contains("more than 4,096 columns", Refusal(Encoding.UTF8.GetBytes(new string(',', 5000))));
        Assert.Contains("cut short", Refusal(BadRequestTests.Gzip(Encoding.UTF8.GetBytes(Clean))[..^12]));
    }

    [Theory]
    [InlineData("paid_price", "noise", "leak")]
    [InlineData("x", "price if won", "leak")]
    [InlineData("x", "won", "leak")]
    [InlineData("x", "unique", "unique id")]
    [InlineData("site_id", "small", "--category")]
    [InlineData("device", "small", "--category")]
    [InlineData("BidFloor", "noise", "--floor-column 'BidFloor'")]
    [InlineData("currency", "two", "one currency")]
    [InlineData("x", "two", null)]
    [InlineData("x", "typo", "--number")]
    [InlineData("time", "backward", "out of time order")]
    [InlineData("x", "noise", null)]
    [InlineData("time", "forward", null)]
    public void A_suspect_column_is_warned_of(string name, string content, string? warning)
    {
        var random = new Random(1);
        var lines = Enumerable
            .Range(0, 200)
            .Select(i => (I: i, Price: Math.Round(2 * random.NextDouble(), 4)))
            .Select(row =>
                FormattableString.Invariant($"1.5,{row.Price},")
                + content switch
                {
                    "price if won" => row.Price < 1 ? $"{row.Price}" : "0",
                    "won" => row.Price < 1 ? "yes" : "no",
                    "two" => row.I % 2 == 0 ? "USD" : "JPY",
                    "unique" => $"u{row.I}",
                    "small" => $"{row.I % 7}",
                    "typo" => row.I == 50 ? "1O" : $"{row.I % 7}",
                    "backward" => $"2024-01-{(row.I == 50 ? 1 : 2):00}T00:00:00Z",
                    "forward" => $"{new DateTime(2024, 1, 1).AddDays(row.I):d/M/yyyy h:mm tt}",
                    _ => $"{random.NextDouble()}",
                }
            );

        var (_, warnings) = Read(Encoding.UTF8.GetBytes($"value,min_to_win,{name}\n{string.Join('\n', lines)}"));

        Assert.Matches(warning ?? @"\A\z", warnings);
    }

    [Theory]
    [InlineData("2,1500000", "750,000 times the value")]
    [InlineData("200,1", "1/200 of the value")]
    public void Prices_in_another_unit_than_values_are_warned_of(string row, string warning) =>
        Assert.Contains(
            warning,
            Read(Encoding.UTF8.GetBytes($"value,min_to_win\n{string.Join('\n', Enumerable.Repeat(row, 10))}")).Warnings
        );

    [Fact]
    public void A_flag_that_follows_the_price_is_a_leak_however_values_vary()
    {
        var rows = Enumerable.Range(1, 100).Select(i => $"{1 + (i * 37 % 200)},{i},{(i < 50 ? "Y" : "N")}");

        Assert.Contains(
            "'c' looks like a leak",
            Read(Encoding.UTF8.GetBytes($"value,min_to_win,c\n{string.Join('\n', rows)}")).Warnings
        );
    }

    [Theory]
    [InlineData("""{"value":1,"min_to_win":2,"features":{"a":"007"}}""", "1 0 2 007", @"\A\z")]
    [InlineData("""{"value":1,"min_to_win":2,"a":"007"}""", "1 0 2 7", "--category 'a'")]
    [InlineData("""{"value":"1","min_to_win":"2","a":"007"}""", "1 0 2 7", @"\A\z")]
    public void A_number_in_quotes_is_a_category_under_features_and_elsewhere_is_queried(
        string line,
        string meaning,
        string warning
    )
    {
        var (rows, warnings) = Read(Encoding.UTF8.GetBytes(line));

        Assert.Equal(meaning, rows);
        Assert.Matches(warning, warnings);
    }

    [Fact]
    public void Any_bytes_are_a_log_or_a_clear_error()
    {
        byte[][] seeds =
        [
            Encoding.UTF8.GetBytes(Clean),
            Encoding.Unicode.GetBytes(Clean),
            BadRequestTests.Gzip(Encoding.UTF8.GetBytes(Clean)),
            "{\"value\":1,\"min_to_win\":2,\"time\":\"2024-01-01\",\"a\":{\"b\":\"\\ud83d\\ude00\"}}\n"u8.ToArray(),
            Parquet(),
        ];

        var failures = seeds
            .SelectMany(seed => Seeded.Mangled(seed).Cases(500))
            .Select(bytes => Record.Exception(() => Read(bytes)))
            .ToList();

        Assert.All(failures, failure => Assert.True(failure is null or LogException, failure?.ToString()));
        Assert.InRange(failures.Count(failure => failure is null), 50, failures.Count - 50);
    }

    public void Dispose() => scratch.Dispose();

    private byte[] Parquet() =>
        File.ReadAllBytes(
            ParquetFile.Write(
                scratch["clean.parquet"],
                """
                SELECT value::DOUBLE AS value, [1] AS tags, floor, price::FLOAT AS MinToWin, {site: site, view: view::DOUBLE} AS features
                FROM (VALUES (1234.5, 0.5, 2.25, 'café', 0.7), (3, 0, 1000, 'a,"b"', NULL)) AS t(value, floor, price, site, view)
                """
            )
        );

    private (string Rows, string Warnings) Read(byte[] bytes, LogOptions? options = null)
    {
        using var file = LogFile.Open(scratch.Write("log", bytes));
        using var log = AuctionLog.Open(file, options ?? new());
        var rows = log.Read()
            .Select(row =>
                string.Join(
                    ' ',
                    [
                        $"{row.Value} {row.Floor} {row.MinToWin}",
                        .. row.Cells.Select(cell => cell.Category ?? $"{cell.Number}"),
                    ]
                )
            );
        return (string.Join('|', rows), string.Join('|', log.Warnings));
    }
}
