using System.Globalization;
using BidOrleans.Evaluation.Logs;
using CsCheck;

namespace BidOrleans.Tests.Evaluation;

public class NumberTextTests
{
    /// <summary>A plus sign takes a cell past the quick path, to the patterns that read every other form.</summary>
    [Fact]
    public void A_plain_number_is_read_as_the_general_path_reads_it()
    {
        var digits = Gen.String[Gen.Char['0', '9'], 0, 10];
        foreach (var (whole, hasPoint, decimals) in Gen.Select(digits, Gen.Bool, digits).Cases(5000))
        {
            var cell = whole + (hasPoint ? "." : "") + decimals;

            var read = NumberText.Parse(cell, isPrice: true);

            Assert.Equal(NumberText.Parse("+" + cell, isPrice: true), read);
            Assert.Equal(
                cell is "" or "." ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture),
                read.WithPoint
            );
        }
    }
}
