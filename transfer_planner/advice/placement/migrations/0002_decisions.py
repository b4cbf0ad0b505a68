import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0007_adopt_places_and_wheelchairs"),
        ("placement", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("origin", models.TextField()),
                ("destination", models.TextField()),
                ("grades", models.JSONField(help_text="The number of children in each grade.")),
                ("siblings", models.TextField(blank=True, help_text="The family's id, if it is one.")),
                ("accepted", models.BooleanField()),
                ("revision", models.PositiveIntegerField(help_text="The scenario's, once this was decided.")),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="district.scenario"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
    ]
